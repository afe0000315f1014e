#pragma once

#include <tercet/output/summary.h>
#include <tercet/solver/solver.h>

// The log's text before and after a run.
namespace tercet::internal
{
  /// The equation, mesh and scheme of a solver that has started.
  std::string describe_case(const Solver &solver);

  /// The same, and what to beware of in them. Collective.
  std::string describe_setup(Solver &solver);

  std::string describe_result(const Summary &summary, bool with_timings);

  /// A note on the keys that a steady run has no use for, or nothing.
  std::string describe_unused_keys(const std::vector<std::string> &keys);

  /// The residual and the forces after a round of a steady run. Collective.
  std::string describe_round(Solver &solver);
} // namespace tercet::internal
