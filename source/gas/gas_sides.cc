#include <tercet/base/boundary_kinds.h>
#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/gas/gas_terms.h>
#include <tercet/gas/open_flux.h>
#include <tercet/gas/side_states.h>
#include <tercet/gas/wall_state.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The value beyond a side at which a positive quantity is to be `at_side`. Where the straight
    /// line would fall below half of that, a hyperbola takes over, and keeps it positive.
    double reflected(const double inside, const double at_side)
    {
      return inside < 1.5 * at_side ? 2. * at_side - inside : 0.75 * at_side * at_side / inside;
    }

    /// Copying the last cell leaves the wave that comes in to itself, and the weight of an
    /// atmosphere or the widening of a shell then drives that wave without end. But only a copy is
    /// right for a front that runs along the side, or where a source changes all the gas. So the
    /// wave is held where a background says that the surroundings are steady, or nothing but a
    /// radius acts in 1D.
    bool must_hold_surroundings(const Settings &settings, const int side)
    {
      const int d = side / 2;
      const EquationSettings &equation = settings.equation;
      const bool is_radial =
        settings.mesh.geometry != Geometry::cartesian && d == settings.dimension - 1;
      const bool has_weight = equation.gravity[d] != 0. || equation.gravity_field[d];
      if (settings.background_state)
        return is_radial || has_weight || settings.source.count("momentum_" + axis_name(d)) > 0;
      return is_radial && settings.dimension == 1 && !has_weight && settings.source.empty();
    }

    class GasSides : public SideRule
    {
    public:
      GasSides(const Settings &settings, const Gas &gas, const Physics &physics)
        : settings(settings)
        , gas(gas)
        , walls(physics.walls)
        , n_tracers(physics.info.n_tracers)
      {}

      bool changes_walls() const override { return has_gravity(settings.equation); }

      bool depends_on_time() const override { return walls_change_in_time(settings); }

      std::string prepare(Reflection &reflection, const double time) const override
      {
        const int d = reflection.side / 2;
        if (reflection.kind == BoundaryKind::noslip && !settings.equation.viscosity)
          return locate(settings, side_key(reflection.side)) +
                 " has a noslip wall, but the gas has no viscosity.\nSet Equation/Viscosity, or "
                 "use wall.";

        WallReader reader = {settings, reflection.position, time};
        if (traits(reflection.kind).is_tight)
          reflection.data[fall] =
            reflection.distance * reader.read("Equation/Gravity",
                                              settings.equation.gravity_field[d],
                                              settings.equation.gravity[d],
                                              -HUGE_VAL);
        if (reflection.kind == BoundaryKind::noslip)
          {
            const WallState wall = reader.state();
            std::copy(wall.velocity.begin(), wall.velocity.end(), reflection.data.begin());
            reflection.data[temperature] = wall.temperature;
          }
        return reader.complaint;
      }

      void apply(const Reflection &reflection,
                 const double *given,
                 double *ghost,
                 const std::ptrdiff_t stride) const override
      {
        const int d = reflection.side / 2;
        if (reflection.kind != BoundaryKind::wall)
          {
            walls.reflect(d, ghost, stride); // Back to the state inside.
            PrimitiveState w = primitive_of(ghost, stride);
            PrimitiveState side =
              given != nullptr
                ? primitive_of(given, 1)
                : PrimitiveState(1.,
                                 {reflection.data[0], reflection.data[1], reflection.data[2]},
                                 reflection.data[temperature]);
            for (int a = 0; a < gas.dimension; ++a)
              side.u[a] *= a != d && (reflection.mirrors >> a & 1) != 0 ? -1. : 1.;

            if (reflection.kind == BoundaryKind::inlet)
              w = at_inlet(w, side, reflection.side);
            else if (is_vessel(reflection.kind))
              w = at_vessel(w, side, reflection);
            else
              w = at_noslip(w, side, d, reflection.data[temperature] != adiabatic);
            w.put(gas, n_tracers, ghost, stride);
          }

        if (reflection.data[fall] == 0.)
          return;

        // This continues the hydrostatic fall of pressure, unless the cells are too coarse for it.
        const double exponent =
          reflection.data[fall] * *ghost / gas.pressure<double>(ghost, stride);
        const double cube = 0.125 * (exponent * exponent * exponent);
        const double factor = std::exp(exponent / (1. + cube * cube));
        for (int c = 0; c <= gas.energy() + n_tracers; ++c)
          ghost[c * stride] *= factor;
      }

      bool holds_surroundings(const int side) const override
      {
        return must_hold_surroundings(settings, side);
      }

      Sound sound_of(const int side, const double *q, const std::ptrdiff_t stride) const override
      {
        const GasState state = primitive_of(q, stride).across(side);
        return {state.u, state.p};
      }

      void open_flux(const Opening &opening,
                     const double *inside,
                     const std::ptrdiff_t stride,
                     double *flux,
                     const std::ptrdiff_t flux_stride) const override
      {
        find_open_flux(gas,
                       opening,
                       primitive_of(inside, stride),
                       primitive_of(opening.given, 1),
                       flux,
                       flux_stride);
      }

    private:
      /// Places in a reflection's data, after the wall's velocity.
      static constexpr int temperature = 3;
      static constexpr int fall = 4;

      PrimitiveState primitive_of(const double *q, const std::ptrdiff_t stride) const
      {
        return {gas, n_tracers, q, stride};
      }

      PrimitiveState
      at_inlet(const PrimitiveState &inside, const PrimitiveState &given, const int side) const
      {
        const int d = side / 2;
        const GasState inflow = given.across(side);
        const bool is_fast = is_supersonic(gas.gamma, inflow);
        if (is_fast && inflow.u > 0.)
          return inside;

        PrimitiveState w = given;
        for (int a = 0; a < gas.dimension && (!is_fast || has_diffusion(settings)); ++a)
          w.u[a] = 2. * given.u[a] - inside.u[a];
        if (!is_fast)
          w.p = inside.p;
        if (!is_fast && settings.relaxation_time)
          w.u[d] = inside.u[d];
        if (!has_diffusion(settings))
          return w;

        // Where gas is sucked out, no heat and no tracer may come in.
        if (inflow.u > 0.)
          {
            w.rho = inside.rho;
            w.fractions = inside.fractions;
            return w;
          }

        // A gradient at the side needs the values there to lie midway. The step bears no more than
        // twice the density inside.
        const double at_side = w.p;
        w.p = reflected(inside.p, at_side);
        w.rho = given.rho > inside.rho
                  ? std::min(2. * given.rho - inside.rho, 2. * inside.rho)
                  : w.p / reflected(inside.p / inside.rho, at_side / given.rho);
        for (int k = 0; k < n_tracers && settings.equation.diffusivity; ++k)
          w.fractions[k] = 2. * given.fractions[k] - inside.fractions[k];
        return w;
      }

      PrimitiveState
      at_vessel(PrimitiveState w, const PrimitiveState &given, const Reflection &reflection) const
      {
        const GasState image = w.across(reflection.side);
        if (settings.relaxation_time || is_supersonic(gas.gamma, image))
          return w;
        const double at_side =
          image.u >= 0.
            ? given.p
            : pressure_from_rest(gas.gamma,
                                 given.across(reflection.side),
                                 -image.u,
                                 cosine_of_entry(reflection.kind, given, reflection.side));
        w.p = reflected(image.p, at_side);
        w.rho = compressed(gas.gamma, image, w.p).rho;
        return w;
      }

      PrimitiveState at_noslip(PrimitiveState w,
                               const PrimitiveState &wall,
                               const int d,
                               const bool is_isothermal) const
      {
        for (int a = 0; a < gas.dimension; ++a)
          w.u[a] = (a == d ? 0. : 2. * wall.u[a]) - w.u[a];
        if (is_isothermal)
          w.rho = w.p / reflected(w.p / w.rho, wall.p / wall.rho);
        return w;
      }

      Settings settings;
      Gas gas;
      WallRule walls;
      int n_tracers;
    };
  } // namespace

  std::unique_ptr<SideRule>
  make_gas_sides(const Settings &settings, const Gas &gas, const Physics &physics)
  {
    bool is_needed = has_gravity(settings.equation);
    for (int side = 0; side < 2 * settings.dimension; ++side)
      {
        const auto &[kind, choice] = settings.boundaries[side];
        is_needed |= choice || (kind && needs_rule(*kind)) ||
                     (kind == BoundaryKind::outflow && must_hold_surroundings(settings, side));
      }
    if (!is_needed)
      return nullptr;
    return std::make_unique<GasSides>(settings, gas, physics);
  }
} // namespace tercet::internal
