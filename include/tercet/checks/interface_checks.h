#pragma once

#include <tercet/problem/problem.h>

#include <string>

namespace tercet::internal
{
  /// Whether a scalar's flux for this value differs between two cells at an interface, so that a
  /// uniform state does not stay so. Collective.
  bool flux_jumps(const Problem &problem, double value);

  /// A warning if a system has an interface that the scheme does not hold: one that moves, or that
  /// meets a level jump. Or if a velocity jumps at a slant to the mesh. Else nothing. Collective.
  std::string unsound_interface(const Problem &problem);
} // namespace tercet::internal
