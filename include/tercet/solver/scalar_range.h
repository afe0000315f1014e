#pragma once

#include <tercet/solver/boundaries.h>

// A scalar law without a source never leaves the range of its initial and inflowing values, and the
// local variant's limiters hold it to that. All functions are collective.
namespace tercet::internal
{
  /// Unbounded unless the problem is of that kind.
  ValueRange initial_range(const Problem &problem, const Field &initial_state);

  /// Takes in the prescribed states at `time`. Their three layers hold all that a step lets in.
  void
  widen_by_inflow(const Problem &problem, Boundaries &boundaries, double time, ValueRange &range);

  /// For a state that comes from outside: `range` if the state lies within it, else unbounded.
  ValueRange range_unless_left(const Problem &problem, const Field &state, const ValueRange &range);
} // namespace tercet::internal
