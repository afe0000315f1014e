#pragma once

#include <tercet/output/picture_notes.h>
#include <tercet/solver/solver.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// Writes the profile along each of `Output/Lines` into the output folder, as a table and, if the
  /// formats include png, as a plot. Line 1 is named `prefix` + "line-1" + `suffix`. Returns the
  /// files' names. Collective.
  std::vector<std::string>
  write_lines(Solver &solver, const std::string &prefix, const std::string &suffix, PictureNotes &);
} // namespace tercet::internal
