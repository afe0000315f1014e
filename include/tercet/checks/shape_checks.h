#pragma once

#include <tercet/problem/problem.h>

#include <string>

// On the shapes from files in `Solid/Shape`, whose units are easily mistaken. Not collective.
namespace tercet::internal
{
  /// A line for each, with its extent, and one with the domain's. Empty if there are none.
  std::string extents_of_shapes(const Problem &problem);

  /// A warning if one of them misses the domain, covers it, or is no larger than a cell.
  std::string unseen_shape(const Problem &problem);
} // namespace tercet::internal
