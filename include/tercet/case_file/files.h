#pragma once

#include <tercet/base/communicator.h>

#include <string>

namespace tercet::internal
{
  struct File
  {
    /// The same for every path to the file.
    std::string identity;

    std::string bytes;
  };

  /// Collective: the root rank reads at most `most_bytes`, and all ranks get them. If the file
  /// cannot be read, or is longer, all throw an InputError that starts with the path.
  File read_file(const std::string &path, std::size_t most_bytes, const Communicator &communicator);
} // namespace tercet::internal
