#pragma once

#include <tercet/problem/problem.h>
#include <tercet/stepping/step_cause.h>

namespace tercet::internal
{
  /// The greatest rates that a stage has met, over all ranks.
  struct StageRates
  {
    /// Of the waves in its result; only the last stage finds that.
    double cells = 0.;
    /// Of the waves in the prescribed states.
    double sides = 0.;
    TermRates terms;
    /// Whether a source has changed abruptly.
    bool has_switched = false;
  };

  /// A step's length comes from its start, but much may speed up within it. Returns whether the
  /// step `dt` has been outrun, and then shortens `step` for the next try, or has that solve the
  /// source cell by cell. `wave_rate` is that of its start.
  bool must_retry(
    const Problem &problem, const StageRates &rates, double wave_rate, double dt, StepLength &step);
} // namespace tercet::internal
