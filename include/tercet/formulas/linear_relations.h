#pragma once

#include <tercet/formulas/formula.h>

#include <vector>

namespace tercet::internal
{
  /// Independent lists of weights under which the formulas sum to 0 whatever their inputs, as far
  /// as multiplying out shows. For `k*(v - u)`, `2*k*u - 2*k*v` it gives 2, 1.
  std::vector<std::vector<double>> linear_relations(const std::vector<Formula> &formulas);
} // namespace tercet::internal
