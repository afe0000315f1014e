#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// The domain's greatest magnitude of each conserved variable's scale. Collective.
  std::vector<double> variable_scales(const Problem &problem, const Field &state);

  /// The settings' α for each conserved variable; 0 where it is to be found automatically.
  std::vector<double> given_alpha(const Settings &settings, int n_components);

  /// 1.5 times the largest curvature of the initial state away from its jumps and kinks, measured
  /// against each variable's scale, and shared among the variables. Collective.
  std::vector<double> automatic_alpha(const Problem &problem, const Field &initial_state);

  /// The variables whose α is so large that a jump of half their scale would go unlimited.
  std::vector<std::string>
  unlimited_variables(const Problem &problem, const std::vector<double> &alpha, const Field &state);
} // namespace tercet::internal
