#pragma once

#include <tercet/problem/problem.h>

#include <string>

namespace tercet::internal
{
  /// A cell's pressure is that of its averages, in which the motion within the cell counts as heat.
  /// The note on that, if it lifts the initial `state` far above the case's pressure; else empty.
  /// Collective.
  std::string raised_pressure(const Problem &problem, const Field &state);
} // namespace tercet::internal
