#pragma once

#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Warns if an inlet of water is to draw more than can flow to it. Any inflow is given exactly.
  /// It comes after a step, while the sides still have the time of the last stage. Collective.
  void watch_pumps(Solver &solver);
} // namespace tercet::internal
