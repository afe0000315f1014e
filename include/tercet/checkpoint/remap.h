#pragma once

#include <tercet/solver/solver.h>

#include <string>

namespace tercet::internal
{
  /// Starts a new solver: from the result that `Start/From` names, or else from the initial state.
  /// Returns what the log is to say of that result. Collective.
  std::string start_solver(Solver &solver);
} // namespace tercet::internal
