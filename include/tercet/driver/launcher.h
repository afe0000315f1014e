#pragma once

#include <tercet/base/communicator.h>

namespace tercet::internal
{
  /// Throws an InputError if a launcher has started this process as one of several, but MPI has
  /// left it alone in `world`. Each of them would then solve the whole case by itself.
  void require_joined_ranks(const Communicator &world);
} // namespace tercet::internal
