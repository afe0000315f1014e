#pragma once

#include <tercet/base/number.h>
#include <tercet/base/symmetric_sum.h>
#include <tercet/scheme/physics.h>

#include <limits>

// The fluxes that serve any equation. Mirrored states give the mirrored flux in every bit.
namespace tercet::internal
{
  /// The largest magnitude of a state's wave speeds.
  template <typename Equation, typename Vector>
  auto signal_speed(const Equation &equation, const Vector &q, const int direction)
  {
    const auto speeds = equation.wave_speeds(q, direction);
    return max(abs(speeds.slowest), abs(speeds.fastest));
  }

  template <typename Equation, typename Vector>
  Vector rusanov(const Equation &equation, const Vector &left, const Vector &right, const int d)
  {
    const auto speed = max(signal_speed(equation, left, d), signal_speed(equation, right, d));
    const Vector f_left = equation.flux(left, d);
    Vector f = equation.flux(right, d);
    TERCET_UNROLL
    for (int c = 0; c < Equation::n_components; ++c)
      f[c] = 0.5 * ((f_left[c] + f[c]) - speed * (right[c] - left[c]));
    return f;
  }

  /// Harten, Lax and van Leer's flux, with Davis's speeds.
  template <typename Equation, typename Vector>
  Vector hll(const Equation &equation, const Vector &left, const Vector &right, const int d)
  {
    using Number = typename Vector::value_type;
    const auto of_left = equation.wave_speeds(left, d);
    const auto of_right = equation.wave_speeds(right, d);

    Number leftwards = min(min(of_left.slowest, of_right.slowest), Number(0.));
    Number rightwards = max(max(of_left.fastest, of_right.fastest), Number(0.));

    // Where nothing moves, opening the fan a little gives the mean flux instead of 0 / 0.
    constexpr double tiny = std::numeric_limits<double>::min();
    const auto closed = rightwards - leftwards < Number(tiny);
    leftwards = select(closed, Number(-tiny), leftwards);
    rightwards = select(closed, Number(tiny), rightwards);

    const Number inverse = 1. / (rightwards - leftwards);
    const Number weight_left = rightwards * inverse;
    const Number weight_right = leftwards * inverse;
    const Number viscosity = (leftwards * rightwards) * inverse;

    const Vector f_left = equation.flux(left, d);
    Vector f = equation.flux(right, d);
    TERCET_UNROLL
    for (int c = 0; c < Equation::n_components; ++c)
      f[c] = (weight_left * f_left[c] - weight_right * f[c]) + viscosity * (right[c] - left[c]);
    return f;
  }

  template <int kind, typename Equation, typename Vector>
  Vector
  numerical_flux(const Equation &equation, const Vector &left, const Vector &right, const int d)
  {
    if constexpr (kind == rusanov_flux)
      return rusanov(equation, left, right, d);
    else if constexpr (kind == hll_flux)
      return hll(equation, left, right, d);
    else
      return equation.numerical_flux(left, right, d);
  }
} // namespace tercet::internal
