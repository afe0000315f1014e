#pragma once

#include <tercet/problem/problem.h>

#include <string>

namespace tercet::internal
{
  /// Holds the wave speeds of a law by formulas against the eigenvalues of its flux's numerical
  /// Jacobian. Returns the worst misfit as a message, or nothing. Collective.
  ///
  /// It reads a lattice of some ten thousand cells, and each variable's extremes in every block.
  std::string check_speeds(const Problem &problem, const Field &state, double time);
} // namespace tercet::internal
