#pragma once

#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Says when a run's checkpoints are due, writes them, and keeps the newest two.
  class Checkpointer
  {
  public:
    /// `resumed_step` names the checkpoint that the run goes on from, or is -1. All later ones are
    /// removed: they are damaged, or those of a run that this one replaces. Collective.
    Checkpointer(const Solver &solver, long long resumed_step);

    /// By the step count and by this rank's clock; and at the end, if asked or if there is another.
    bool is_due() const;

    /// Whether the present step has its checkpoint.
    bool is_current() const { return newest_step == solver.progress().step; }

    /// Collective.
    void save(const std::vector<double> &frame_times);

    /// Removes those after the solver's step, to which it has gone back. Collective.
    void forget_later_ones();

    std::string newest_path() const;

  private:
    const Solver &solver;
    long long newest_step;
    double saved_at = seconds_now();
  };
} // namespace tercet::internal
