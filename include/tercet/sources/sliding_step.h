#pragma once

#include <tercet/sources/linear_model.h>

namespace tercet::internal
{
  /// Where a source jumps, and drives the state towards the jump from both sides, the state slides
  /// along it (Filippov, 1988): gas stays at the floor of its cooling, and friction holds it still.
  /// No step that samples the rates can follow that. This one is an implicit Euler step, which
  /// finds by bisection the share of each rate's jump that leaves the state on it.
  class SlidingStep
  {
  public:
    SlidingStep(CellRates &rates, LinearModel &model);

    struct Task
    {
      Pack time;
      Pack h;
      const Packs &y;
      /// The errors that a step may make.
      const Packs &tolerances;
      /// The largest magnitudes in the domain, of all variables.
      const double *scales;
    };

    /// The model must be that of the task. Returns which of the `wanted` lanes have a `result`.
    Lanes take(const Task &task, Lanes wanted, Packs &result);

  private:
    /// Reads the rates where the step ends if the rates gain `shares` of their jumps.
    void try_shares(const Task &task, const Packs &shares);
    /// Whether the last try has met more of the jump in rate k than its share.
    Lanes lacks(int k, const Packs &shares) const;
    void bisect(const Task &task, const Lanes &wanted);
    Lanes finish(const Task &task, Lanes wanted, Packs &result);

    CellRates &rates;
    LinearModel &model;
    int m;
    Packs jumps;
    /// Shares that end beyond the jump, and before it.
    Packs low;
    Packs high;
    Packs middle;
    /// Of the last try.
    Packs change;
    Packs end;
    Packs end_rates;
    /// Of the try with the low shares.
    Packs beyond;
    Packs rates_beyond;
    Packs errors;
  };
} // namespace tercet::internal
