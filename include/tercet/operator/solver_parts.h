#pragma once

#include <tercet/base/timings.h>
#include <tercet/problem/problem.h>
#include <tercet/scheme/reconstructor.h>

namespace tercet::internal
{
  class Background;

  /// What only the stages and the steps need of the solver, besides the problem.
  struct SolverParts : Problem
  {
    const Reconstructor &reconstructor;

    /// In the paper's variant, H3Lc's α for each conserved variable.
    const std::vector<double> &alpha;

    /// For each variable. The local variant bounds a scalar, and the tracers' mass fractions.
    const std::vector<ValueRange> &ranges;

    Timings &timings;
    /// Null if there is none.
    Background *background;
  };
} // namespace tercet::internal
