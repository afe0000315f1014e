#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/physics.h>

#include <array>
#include <memory>

namespace tercet::internal
{
  /// An ideal gas whose dimension is known only at run time. A state holds the density, the
  /// momenta, the energy and then the tracers.
  struct Gas
  {
    int dimension;
    double gamma;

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
      return (gamma - 1.) *
             (load<Number>(q + energy() * stride) - 0.5 * twice_kinetic<Number>(q, stride));
    }
  };

  /// How much of a jump in the normal velocity the low-Mach flux removes, between two pressures.
  template <typename Number>
  Number low_mach_strength(const Number &squared_mach, const std::array<Number, 2> &p)
  {
    const Number jump = 10. * abs(p[1] - p[0]) / min(p[0], p[1]);
    return 1. - min(max(sqrt(squared_mach), jump), Number(1.));
  }

  // Each of these adds a term to the physics, in the order in which they have to act.

  void add_low_mach_correction(const Settings &settings, const Gas &gas, Physics &physics);

  /// Keeps walls tight where their ghost cells are no plain mirror images.
  void add_tight_walls(Physics &physics);

  /// Wraps the physics of the gas alone, whose own result the tracers leave as it is. `scalar` is
  /// as for a law by formulas.
  std::unique_ptr<Physics> with_tracers(const EquationInfo &info,
                                        std::unique_ptr<Physics> gas,
                                        std::unique_ptr<Physics> scalar);
  void add_tracer_fluxes(Physics &physics, bool is_fifth_order, bool order_fix);

  /// Keeps uniform tracers so in the wind of a background state.
  void add_false_inflow(Physics &physics);

  /// Viscosity, conduction and the tracers' diffusion; without a gas, the diffusion of a scalar.
  void add_diffusion(const Settings &settings, const Gas *gas, Physics &physics);

  void add_gravity(const Settings &settings, const Gas &gas, Physics &physics);

  /// The areas of faces along a radius, and a gas's pressure on the sides of a ring or a shell.
  void add_radial_terms(const Settings &settings, const Gas *gas, Physics &physics);

  /// Open sides, noslip walls and walls that bear weight. Null if the case has none.
  std::unique_ptr<SideRule> make_gas_sides(const Settings &settings, const Gas &gas, int n_tracers);

  inline bool has_gravity(const EquationSettings &equation)
  {
    const auto &field = equation.gravity_field;
    return equation.gravity != Point{} || field[0] || field[1] || field[2];
  }
} // namespace tercet::internal
