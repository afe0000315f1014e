#pragma once

#include <tercet/base/communicator.h>

#include <string>

namespace tercet::internal
{
  /// Replaces a leading `~` or `~user` by that home folder, and `$NAME` or `${NAME}` by the
  /// environment's value, as a shell would. A `$` within a name stays unless it names a variable.
  /// Throws an InputError, whose message goes on from the path, for one that is not known.
  /// Collective: the root rank's environment counts.
  std::string expanded_path(const std::string &path, const Communicator &communicator);
} // namespace tercet::internal
