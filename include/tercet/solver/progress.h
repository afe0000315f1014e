#pragma once

#include <tercet/base/value_range.h>

#include <vector>

namespace tercet::internal
{
  /// All that a run depends on besides its settings, its mesh and its cells. The same on all ranks.
  struct Progress
  {
    double time = 0.;
    long long step = 0;

    /// Of the last step.
    double dt = 0.;

    long long cell_steps = 0;
    long long repaired_cells = 0;
    long long retries = 0;
    long long regrids = 0;

    /// Each has one entry for each conserved variable. α is 0 in the local variant, and a saved
    /// run without any has the solver find it.
    std::vector<double> alpha;
    std::vector<double> initial_integrals;

    /// Of the initial and inflowing values of each variable that is held within them.
    std::vector<ValueRange> ranges;
  };
} // namespace tercet::internal
