#pragma once

#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// The log's lines on what is valid in a case, but may not be what its author expects.
  /// Collective.
  std::string notes(Solver &solver);

  /// The log's lines on what the mesh has missed in the present state. Collective.
  std::string closing_notes(Solver &solver);
} // namespace tercet::internal
