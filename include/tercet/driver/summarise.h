#pragma once

#include <tercet/output/summary.h>
#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Measures the present state, and all that the solver knows of the run. Collective.
  Summary summarise(Solver &solver);
} // namespace tercet::internal
