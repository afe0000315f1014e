#pragma once

#include <tercet/problem/problem.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// A note for each inlet, outlet or prescribed side that the solid covers altogether. Collective.
  std::vector<std::string> covered_sides(const Problem &problem);
} // namespace tercet::internal
