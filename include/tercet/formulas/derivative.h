#pragma once

#include <tercet/formulas/formula.h>

namespace tercet::internal
{
  /// The derivative along an axis, by the chain rule. That of variable k is the variable
  /// (1 + direction) n + k. Throws an InputError for a formula that may jump along the axis, since
  /// the derivative would silently lack the jump.
  Formula derivative_of(const Formula &formula, int direction, int n_variables);
} // namespace tercet::internal
