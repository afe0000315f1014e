#pragma once

#include <tercet/boundaries/boundaries.h>
#include <tercet/operator/solver_parts.h>

// A scalar law without a source never leaves the range of its initial and inflowing values, nor
// does a tracer's mass fraction, and the local variant's limiters hold it to that. All functions
// are collective.
namespace tercet::internal
{
  using Ranges = std::vector<ValueRange>;

  ValueRange over_all_ranks(const SolverParts &problem, const ValueRange &range);

  bool any_is_bounded(const Ranges &ranges);

  /// Unbounded for the variables that are not of that kind.
  Ranges initial_ranges(const SolverParts &problem, const Field &initial_state);

  /// Takes in the prescribed states at `time`. Their three layers hold all that a step lets in.
  void
  widen_by_inflow(const SolverParts &problem, Boundaries &boundaries, double time, Ranges &ranges);

  /// For a state that a program has set: makes each range that the state exceeds unbounded.
  void drop_exceeded_ranges(const SolverParts &problem, const Field &state, Ranges &ranges);
} // namespace tercet::internal
