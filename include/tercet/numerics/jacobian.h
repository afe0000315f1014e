#pragma once

#include <tercet/base/sweep.h>

namespace tercet::internal
{
  enum class Differences
  {
    /// One evaluation for each variable, and one more.
    forward,
    /// Two for each, and second order.
    central
  };

  /// For central differences of a flux. A variable's flux over the speed has the variable's units,
  /// and gives it a size where it is 0.
  inline double increment_for_flux(const double variable, const double flux, const double speed)
  {
    constexpr double relative_increment = 0x1p-17;
    constexpr double least_size = 1e-100;
    return relative_increment * std::max({std::abs(variable), std::abs(flux) / speed, least_size});
  }

  /// The numerical Jacobian of a function, at a row of states at once.
  ///
  /// `evaluate(j, sign)` returns `values(k)`, the row of the function's value k, after variable j
  /// of each state has moved by `sign` times its increment; j = -1 asks for the states as they are,
  /// and comes first. `increments(j)` is the row of those. `jacobian({i, j, 0}, k)` gets the
  /// derivative of value k, and one more row, which may hold the first values already, is for its
  /// own use.
  template <typename Function, typename Increment>
  void find_jacobian(const Differences kind,
                     const int n_states,
                     const int n_variables,
                     const Function &evaluate,
                     const Increment &increments,
                     const View &jacobian)
  {
    const auto keep_as_base = [&](const auto &values) {
      for (int k = 0; k < n_variables; ++k)
        if (double *base = &jacobian({0, n_variables, 0}, k); values(k) != base)
          std::copy_n(values(k), n_states, base);
    };
    keep_as_base(evaluate(-1, 0.));
    const double span = kind == Differences::central ? 2. : 1.;
    for (int j = 0; j < n_variables; ++j)
      {
        if (kind == Differences::central)
          keep_as_base(evaluate(j, -1.));
        const auto values = evaluate(j, 1.);
        for (int k = 0; k < n_variables; ++k)
          for_each_once(n_states,
                        [span,
                         moved = values(k),
                         base = &jacobian({0, n_variables, 0}, k),
                         step = increments(j),
                         slope = &jacobian({0, j, 0}, k)](auto number, const int i) {
                          using Number = decltype(number);
                          store<Number>((load<Number>(moved + i) - load<Number>(base + i)) /
                                          (span * load<Number>(step + i)),
                                        slope + i);
                        });
      }
  }
} // namespace tercet::internal
