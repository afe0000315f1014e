#pragma once

#include <tercet/problem/problem.h>

#include <string>

namespace tercet::internal
{
  /// The warning about a feature of the initial state that is far smaller than the cells, so that
  /// they show next to nothing of it. Empty if none is found. `state` is the initial one, with its
  /// ghost cells. Collective.
  std::string missed_feature(const Problem &problem, const Field &state);
} // namespace tercet::internal
