#pragma once

#include <tercet/problem/problem.h>

#include <string>

namespace tercet::internal
{
  /// A warning if a system has an interface that the scheme does not hold: one that moves, or that
  /// meets a level jump. Else nothing. Collective.
  std::string unsound_interface(const Problem &problem);
} // namespace tercet::internal
