#pragma once

#include <tercet/formulas/formula.h>

#include <vector>

// The parts of formulas that depend on position alone.
namespace tercet::internal
{
  struct SeparatedFormulas
  {
    /// The largest parts that depend on position and on nothing else.
    std::vector<Formula> coefficients;
    /// The formulas, in terms of variables alone: their own, then the time, then the coefficients.
    std::vector<Formula> rest;
  };

  SeparatedFormulas separate_coefficients(const std::vector<Formula> &formulas, int n_variables);

  /// The formula of position and time that is left if the variables have these values.
  Formula at_state(const Formula &formula, const std::vector<double> &state);

  /// Whether a formula may jump from one position to the next, as far as its operations tell.
  bool may_jump_in_space(const Formula &formula);

  /// Likewise, but only on planes across this axis.
  bool may_jump_across(const Formula &formula, int axis);
} // namespace tercet::internal
