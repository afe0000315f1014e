#pragma once

#include <tercet/watch/free_watch.h>
#include <tercet/watch/growth_watch.h>
#include <tercet/watch/inlet_watch.h>
#include <tercet/watch/outflow_watch.h>
#include <tercet/watch/range_watch.h>
#include <tercet/watch/source_watch.h>
#include <tercet/watch/step_watch.h>

#include <optional>

namespace tercet::internal
{
  /// The watch over a run. It gives the solver its warnings, and stops a run that has blown up.
  /// Collective.
  class Watch
  {
  public:
    explicit Watch(Solver &solver);

    /// Has the solver take a step, and returns notes for the log. If the run cannot go on, this
    /// throws a RunError, and the solver holds the last sound state, which may be many steps old.
    std::vector<std::string> step(double stop);

  private:
    void restart();
    void judge_values();

    Solver &solver;
    RangeWatch ranges;
    GrowthWatch growth;
    StepWatch steps;
    /// Only a case with such a source or such sides has these.
    std::optional<SourceWatch> sources;
    std::optional<FreeWatch> frees;
    std::optional<InletWatch> inlets;
    std::optional<OutflowWatch> outflows;

    /// See Solver::n_new_states().
    long long known_states = -1;
    Verdict::Level level = Verdict::sound;
  };
} // namespace tercet::internal
