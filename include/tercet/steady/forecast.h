#pragma once

#include <tercet/steady/change_meter.h>

// What an iteration's changes tell of its limit. They lead through the means over equal stretches
// of steps, and last to the present state.
namespace tercet::internal
{
  /// The weights of the changes in a jump from the present state towards the limit, of which the
  /// first is 0. Empty if no jump would help.
  std::vector<double> plan_jump(const Changes &changes);

  /// The largest distance of one of the states from those before it.
  double spread_of(const Changes &changes, int last);

  /// How many times that spread the rest of the way may be: at least 1, and infinite while the
  /// means drift at a pace that does not fall.
  double tail_factor(const Changes &changes);
} // namespace tercet::internal
