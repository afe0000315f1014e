#pragma once

#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Warns of a run that crawls. Collective.
  class StepWatch
  {
  public:
    explicit StepWatch(Solver &solver)
      : solver(solver)
    {}

    void after_step();

  private:
    Solver &solver;
    int short_steps_in_a_row = 0;
  };
} // namespace tercet::internal
