#pragma once

#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Warns of a `free` variable at a side through which all waves come in. Nothing then sets that
  /// variable, and it may take any value. Collective.
  class FreeWatch
  {
  public:
    explicit FreeWatch(Solver &solver);

    void look();

  private:
    /// The warning for a prescribed ghost cell that touches a side, or nothing.
    std::string judge(const OutflowMeter::Patch &patch, const Index &face);

    Solver &solver;
    CellArray fluxes;
    std::vector<double> given;
  };
} // namespace tercet::internal
