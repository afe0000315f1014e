#pragma once

#include <tercet/output/picture_notes.h>
#include <tercet/solver/solver.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// Writes what the case asks for of a solid's surface, as `name` with an ending, and returns the
  /// files' names. Collective; all ranks throw the same RunError.
  std::vector<std::string>
  write_surface(Solver &solver, const std::string &name, PictureNotes &pictures);
} // namespace tercet::internal
