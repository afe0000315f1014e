#pragma once

#include <tercet/base/cell_array.h>

namespace tercet::internal
{
  enum class Differences
  {
    /// One evaluation for each variable, and one more.
    forward,
    /// Two for each, and second order.
    central
  };

  /// The numerical Jacobian of a function, at a row of states at once.
  ///
  /// `evaluate(j, sign)` returns the function's values after variable j of each state has moved by
  /// `sign` times its increment; j = -1 asks for the states as they are, and comes first.
  /// `increment(i, j)` is that of state i. `jacobian({i, j, 0}, k)` gets the derivative of value k,
  /// and needs one more row for its own use.
  template <typename Function, typename Increment>
  void find_jacobian(const Differences kind,
                     const int n_states,
                     const int n_variables,
                     const Function &evaluate,
                     const Increment &increment,
                     const View &jacobian)
  {
    const auto for_each_entry = [&](const auto &visit) {
      for (int k = 0; k < n_variables; ++k)
        for (int i = 0; i < n_states; ++i)
          visit(i, k);
    };
    const auto keep_as_base = [&](const auto &values) {
      for_each_entry([&](const int i, const int k) {
        jacobian({i, n_variables, 0}, k) = values(i, k);
      });
    };

    keep_as_base(evaluate(-1, 0.));
    const double span = kind == Differences::central ? 2. : 1.;
    for (int j = 0; j < n_variables; ++j)
      {
        if (kind == Differences::central)
          keep_as_base(evaluate(j, -1.));
        const auto values = evaluate(j, 1.);
        for_each_entry([&](const int i, const int k) {
          jacobian({i, j, 0}, k) =
            (values(i, k) - jacobian({i, n_variables, 0}, k)) / (span * increment(i, j));
        });
      }
  }
} // namespace tercet::internal
