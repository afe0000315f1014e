#pragma once

#include <tercet/problem/problem.h>

#include <string>

namespace tercet::internal
{
  /// Says where and by how much the fluxes and sources of a state fail to cancel at a time; empty
  /// if they do. Diffusion is left out. Collective.
  ///
  /// Differences over ever smaller cells tell a steady state, whose misfit vanishes with them even
  /// at kinks, from one whose misfit stays.
  std::string unsteadiness(const Problem &problem, const StateFunction &state, double time);
} // namespace tercet::internal
