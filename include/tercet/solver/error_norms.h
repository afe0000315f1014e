#pragma once

#include <tercet/base/norms.h>
#include <tercet/operator/solver_parts.h>

namespace tercet::internal
{
  /// Of each conserved variable's distance from the exact cell averages: the mean and the root mean
  /// square, weighted by volume, and the maximum. Collective.
  std::vector<ErrorNorms> error_norms(const SolverParts &problem,
                                      const Field &state,
                                      const StateFunction &exact,
                                      double time);
} // namespace tercet::internal
