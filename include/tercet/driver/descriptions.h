#pragma once

#include <tercet/output/summary.h>
#include <tercet/solver/solver.h>

// The log's text before and after a run.
namespace tercet::internal
{
  /// The equation, mesh and scheme of a solver that has started, and what to beware of in them.
  /// Collective.
  std::string describe_setup(Solver &solver);

  std::string describe_result(const Summary &summary, bool with_timings);
} // namespace tercet::internal
