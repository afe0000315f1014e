#pragma once

#include <tercet/problem/problem.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  // What can be wrong with a solid on the mesh as it is now. All functions are collective.

  /// Throws an InputError unless a run can start or resume.
  void require_sound_solid(const Problem &problem);

  /// An error message if a regrid has changed a level at the surface, and else empty. That happens
  /// only where the first search missed a part of the solid.
  std::string objection_to_regrid(const Problem &problem, const BlockMap<CellArray> &old_cells);

  /// Notes on where the cells do not hold the shape.
  std::vector<std::string> solid_notes(const Problem &problem);
} // namespace tercet::internal
