#pragma once

#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Warns of a steady run that has given up, or whose result depends on its way. Collective.
  void warn_of_steady_result(Solver &solver);

  /// Takes those warnings back, for a resumed run.
  void forget_steady_result(Solver &solver);
} // namespace tercet::internal
