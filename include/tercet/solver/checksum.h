#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// A hash of every cell's place and bits, in which the cells' order plays no part. Collective.
  std::uint64_t checksum(const Problem &problem, const Field &state);
} // namespace tercet::internal
