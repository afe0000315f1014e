#pragma once

#include <tercet/problem/problem.h>

#include <string>

namespace tercet::internal
{
  /// A cell's pressure comes from its averages, so kinetic energy within the cell counts as heat.
  /// Returns a note if that lifts the pressure of the initial `state` far above the case's, and
  /// else nothing. Collective.
  std::string raised_pressure(const Problem &problem, const Field &state);
} // namespace tercet::internal
