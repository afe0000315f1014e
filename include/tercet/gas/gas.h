#pragma once

#include <tercet/base/settings.h>
#include <tercet/base/sweep.h>
#include <tercet/base/symmetric_sum.h>
#include <tercet/gas/ideal_gas.h>

#include <array>

namespace tercet::internal
{
  /// The states of a gas whose dimension is known only at run time. A conserved state q holds the
  /// density, the momenta, the energy and then the tracers' densities. A primitive one w holds the
  /// density, the velocity, the pressure and the tracers' mass fractions.
  struct Gas : IdealGas
  {
    Gas(const int dimension, const double adiabatic_index)
      : dimension(dimension)
    {
      gamma = adiabatic_index;
    }

    int dimension;

    /// Also the place of the pressure.
    int energy() const { return dimension + 1; }

    template <typename Number>
    Number twice_kinetic(const double *q, const std::ptrdiff_t stride) const
    {
      std::array<Number, 3> squares = {Number(0.), Number(0.), Number(0.)};
      for (int d = 0; d < dimension; ++d)
        squares[d] = load<Number>(q + (1 + d) * stride) * load<Number>(q + (1 + d) * stride);
      return (dimension < 3 ? squares[0] + squares[1] : symmetric_sum(squares)) / load<Number>(q);
    }

    template <typename Number>
    Number pressure(const double *q, const std::ptrdiff_t stride) const
    {
      return pressure_of<Number>(load<Number>(q + energy() * stride) -
                                 0.5 * twice_kinetic<Number>(q, stride));
    }

    /// For 2D and 3D.
    double squared_speed(const double *w) const
    {
      return (w[1] * w[1] + w[2] * w[2]) + (dimension == 3 ? w[3] * w[3] : 0.);
    }

    double squared_sound_speed(const double *w) const
    {
      return IdealGas::squared_sound_speed(w[0], w[energy()]);
    }
  };

  inline bool has_gravity(const EquationSettings &equation)
  {
    const auto &field = equation.gravity_field;
    return equation.gravity != Point{} || field[0] || field[1] || field[2];
  }
} // namespace tercet::internal
