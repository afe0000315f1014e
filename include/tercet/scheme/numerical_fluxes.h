#pragma once

#include <tercet/base/number.h>
#include <tercet/base/symmetric_sum.h>

#include <algorithm>
#include <limits>
#include <string>
#include <tuple>
#include <vector>

// The fluxes that serve any equation. Mirrored states give the mirrored flux in every bit.

namespace tercet::internal
{
  template <typename Number>
  Number magnitude_of(const WaveSpeeds<Number> &speeds)
  {
    return max(abs(speeds.slowest), abs(speeds.fastest));
  }

  /// The largest magnitude of a state's wave speeds.
  template <typename Equation, typename Vector>
  auto signal_speed(const Equation &equation, const Vector &q, const int direction)
  {
    return magnitude_of(equation.wave_speeds(q, direction));
  }

  // From the two sides' speeds, each of these makes a function of one variable's two values and two
  // fluxes.

  struct Rusanov
  {
    static constexpr const char *name = "Rusanov";

    template <typename Number>
    static auto between(const WaveSpeeds<Number> &of_left, const WaveSpeeds<Number> &of_right)
    {
      return
        [speed = max(magnitude_of(of_left), magnitude_of(of_right))](
          const Number &left, const Number &right, const Number &f_left, const Number &f_right) {
          return 0.5 * ((f_left + f_right) - speed * (right - left));
        };
    }
  };

  /// Harten, Lax and van Leer's flux, with Davis's speeds.
  struct HLL
  {
    static constexpr const char *name = "HLL";

    template <typename Number>
    static auto between(const WaveSpeeds<Number> &of_left, const WaveSpeeds<Number> &of_right)
    {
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
      return
        [=](const Number &left, const Number &right, const Number &f_left, const Number &f_right) {
          return (weight_left * f_left - weight_right * f_right) + viscosity * (right - left);
        };
    }
  };

  /// The default first.
  using GeneralFluxes = std::tuple<HLL, Rusanov>;

  template <int kind>
  using GeneralFlux = std::tuple_element_t<kind, GeneralFluxes>;

  /// The kind of an equation's own flux.
  inline constexpr int own_flux = std::tuple_size_v<GeneralFluxes>;

  inline std::vector<std::string> general_flux_names()
  {
    return std::apply([](auto... flux) { return std::vector<std::string>{flux.name...}; },
                      GeneralFluxes());
  }

  inline int flux_kind_of(const std::string &name)
  {
    const std::vector<std::string> names = general_flux_names();
    return static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
  }

  template <typename Flux, typename Equation, typename Vector>
  Vector
  general_flux(const Equation &equation, const Vector &left, const Vector &right, const int d)
  {
    const auto flux = Flux::between(equation.wave_speeds(left, d), equation.wave_speeds(right, d));
    const Vector f_left = equation.flux(left, d);
    Vector f = equation.flux(right, d);
    TERCET_UNROLL
    for (int c = 0; c < Equation::n_components; ++c)
      f[c] = flux(left[c], right[c], f_left[c], f[c]);
    return f;
  }

  template <int kind, typename Equation, typename Vector>
  Vector
  numerical_flux(const Equation &equation, const Vector &left, const Vector &right, const int d)
  {
    if constexpr (kind == own_flux)
      return equation.numerical_flux(left, right, d);
    else
      return general_flux<GeneralFlux<kind>>(equation, left, right, d);
  }
} // namespace tercet::internal
