#pragma once

#include <tercet/sources/cell_rates.h>

namespace tercet::internal
{
  /// The rates of a pack of cells near one state, to first order, and what an implicit step needs
  /// of them.
  class LinearModel
  {
  public:
    explicit LinearModel(CellRates &rates);

    /// For a step of length `h` from `y` at `time`. The slopes by a variable are 0 where
    /// `is_ignored` is positive.
    void build(
      const Packs &y, const Pack &time, const Pack &h, const Packs &sizes, const Packs &is_ignored);

    /// The rate k at the step's end, if y has changed by `change`.
    Pack predicted(int k, const Packs &change) const;

    /// Prepares to solve with 1 - factor J. Returns where no mode grows too fast for that.
    Lanes factorise(const Pack &factor);
    void solve(Packs &values) const;

    const Pack &slope(const int k, const int j) const { return jacobian[k * m + j]; }

    /// At the start, and their change in the step's time.
    Packs start_rates;
    Packs drift;
    Packs increments;

  private:
    CellRates &rates;
    int m;
    Packs moved_state;
    Packs jacobian;
    /// With the inverses of the pivots on the diagonal.
    Packs factors;
  };
} // namespace tercet::internal
