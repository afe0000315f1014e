#pragma once

#include <tercet/problem/problem.h>

#include <string>

namespace tercet::internal
{
  /// Says by how much the cells misjudge the Source, as when it is narrower than they are; empty if
  /// they do not. It is read with the initial state, at the start and halfway through. Collective.
  std::string misjudged_source(const Problem &problem);
} // namespace tercet::internal
