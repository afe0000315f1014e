#pragma once

#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Gives the solver the warnings that its case, and its present state, call for. Collective.
  void warn_of_setup(Solver &solver);
  void warn_of_result(Solver &solver);

  /// The log's lines on the warnings from `first` on.
  std::string describe_warnings(const std::vector<Warning> &warnings, std::size_t first = 0);

  /// The log's lines on what is valid in a case, but may not be what its author expects.
  /// Collective.
  std::string notes(Solver &solver);

  /// The log's lines on what the mesh has missed in the present state. Collective.
  std::string closing_notes(Solver &solver);
} // namespace tercet::internal
