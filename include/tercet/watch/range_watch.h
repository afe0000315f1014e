#pragma once

#include <tercet/solver/solver.h>
#include <tercet/watch/verdict.h>

namespace tercet::internal
{
  /// Watches that scalars and tracers keep the range of their initial and inflowing values, where
  /// the scheme promises that. Collective.
  class RangeWatch
  {
  public:
    explicit RangeWatch(Solver &solver)
      : solver(solver)
    {}

    /// Takes a state with these extremes as sound.
    void restart(const Ranges &extremes);

    Verdict after_step();

  private:
    /// By how many times its range's size a variable has left that range.
    double excess(int c) const;
    std::string describe(int c) const;

    Solver &solver;
    /// The solver's, and what has come in between the times at which it looks.
    Ranges ranges;
  };
} // namespace tercet::internal
