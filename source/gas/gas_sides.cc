#include <tercet/base/boundary_kinds.h>
#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/gas/gas_terms.h>
#include <tercet/gas/side_states.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The value beyond a side at which a positive quantity is to be `at_side`.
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

      bool depends_on_time() const override
      {
        const auto varies = [](const FieldFunction &function) {
          return function && function.depends_on_time;
        };
        return varies(settings.wall_temperature) ||
               std::any_of(settings.wall_velocity.begin(), settings.wall_velocity.end(), varies);
      }

      std::string prepare(Reflection &reflection, const double time) const override
      {
        const int d = reflection.side / 2;
        if (reflection.kind == BoundaryKind::noslip && !settings.equation.viscosity)
          return locate(settings, side_key(reflection.side)) +
                 " has a noslip wall, but the gas has no viscosity.\nSet Equation/Viscosity, or "
                 "use wall.";

        std::string complaint;
        const auto read = [&](const char *key,
                              const FieldFunction &function,
                              const double preset,
                              const double least) {
          std::string cause;
          double value = NAN;
          try
            {
              value = function ? function.evaluate(reflection.position, time) : preset;
            }
          catch (...)
            {
              cause = " " + caught_text();
            }
          if (value != preset && !(value > least && value < HUGE_VAL))
            complaint = locate(settings, key) + " is " + to_text(value) + " at " +
                        position_text(reflection.position, gas.dimension) +
                        ", t = " + to_text(time) + ".\nIt must be finite" +
                        (least == 0. ? " and positive." : ".") + cause;
          return value;
        };

        if (traits(reflection.kind).is_tight)
          reflection.data[fall] = reflection.distance * read("Equation/Gravity",
                                                             settings.equation.gravity_field[d],
                                                             settings.equation.gravity[d],
                                                             -HUGE_VAL);
        if (reflection.kind != BoundaryKind::noslip)
          return complaint;

        for (int a = 0; a < gas.dimension; ++a)
          reflection.data[a] =
            read("Boundaries/Wall velocity", settings.wall_velocity[a], 0., -HUGE_VAL);
        reflection.data[temperature] =
          read("Boundaries/Wall temperature", settings.wall_temperature, adiabatic, 0.);
        return complaint;
      }

      void apply(const Reflection &reflection,
                 const double *given,
                 double *ghost,
                 const std::ptrdiff_t stride) const override
      {
        const int d = reflection.side / 2;
        if (reflection.kind != BoundaryKind::wall)
          walls.reflect(d, ghost, stride); // Back to the state inside.
        Primitive w = primitive_of(ghost, stride);
        if (reflection.kind != BoundaryKind::wall)
          {
            Primitive side =
              given != nullptr
                ? primitive_of(given, 1)
                : Primitive{1.,
                            {reflection.data[0], reflection.data[1], reflection.data[2]},
                            reflection.data[temperature],
                            {}};
            for (int a = 0; a < gas.dimension; ++a)
              side.u[a] *= a != d && (reflection.mirrors >> a & 1) != 0 ? -1. : 1.;

            if (reflection.kind == BoundaryKind::inlet)
              w = at_inlet(w, side, reflection.side);
            else if (is_vessel(reflection.kind))
              w = at_vessel(w, side, reflection);
            else
              w = at_noslip(w, side, d, reflection.data[temperature] != adiabatic);
            put(w, ghost, stride);
          }

        // This continues the hydrostatic fall of pressure, unless the cells are too coarse for it.
        if (const double exponent = reflection.data[fall] * w.rho / w.p; exponent != 0.)
          {
            const double factor = std::exp(exponent / (1. + std::pow(0.5 * exponent, 6)));
            for (int c = 0; c <= gas.energy() + n_tracers; ++c)
              ghost[c * stride] *= factor;
          }
      }

      bool holds_surroundings(const int side) const override
      {
        return must_hold_surroundings(settings, side);
      }

      Sound sound_of(const int side, const double *q, const std::ptrdiff_t stride) const override
      {
        const GasState state = across(primitive_of(q, stride), side);
        return {state.u, state.p};
      }

      void open_flux(const Opening &opening,
                     const double *inside,
                     const std::ptrdiff_t stride,
                     double *flux,
                     const std::ptrdiff_t flux_stride) const override
      {
        const int d = opening.side / 2;
        const Primitive inner = primitive_of(inside, stride);
        const Primitive given = primitive_of(opening.given, 1);
        const auto [state, held] = state_on_side(opening, across(inner, opening.side), given);

        Point u = state.u < 0. ? entering_velocity(opening, inner, given, held) : inner.u;
        u[d] = outward_sign(opening.side) * state.u;
        const double mass_flux = state.rho * u[d];
        flux[0] = mass_flux;
        for (int a = 0; a < gas.dimension; ++a)
          flux[(1 + a) * flux_stride] = mass_flux * u[a] + (a == d ? state.p : 0.);
        flux[gas.energy() * flux_stride] =
          gas.heat_capacity() * state.p * u[d] + 0.5 * mass_flux * squared_length(u);
      }

    private:
      /// Places in a reflection's data, after the wall's velocity.
      static constexpr int temperature = 3;
      static constexpr int fall = 4;

      struct Primitive
      {
        double rho;
        Point u;
        double p;
        std::array<double, limits::variables> fractions;
      };

      Primitive primitive_of(const double *q, const std::ptrdiff_t stride) const
      {
        Primitive w = {q[0], {}, gas.pressure<double>(q, stride), {}};
        for (int a = 0; a < gas.dimension; ++a)
          w.u[a] = q[(1 + a) * stride] / w.rho;
        for (int k = 0; k < n_tracers; ++k)
          w.fractions[k] = q[(gas.energy() + 1 + k) * stride] / w.rho;
        return w;
      }

      void put(const Primitive &w, double *q, const std::ptrdiff_t stride) const
      {
        q[0] = w.rho;
        for (int a = 0; a < gas.dimension; ++a)
          q[(1 + a) * stride] = w.rho * w.u[a];
        // Round-off must not take away all the pressure of a cold, fast gas.
        const double kinetic = 0.5 * gas.twice_kinetic<double>(q, stride);
        q[gas.energy() * stride] = kinetic + std::max(gas.internal_energy(w.p), 0x1p-46 * kinetic);
        for (int k = 0; k < n_tracers; ++k)
          q[(gas.energy() + 1 + k) * stride] = w.rho * w.fractions[k];
      }

      static double squared_length(const Point &u)
      {
        return symmetric_sum(std::array{u[0] * u[0], u[1] * u[1], u[2] * u[2]});
      }

      static GasState across(const Primitive &w, const int side)
      {
        return {w.rho, outward_sign(side) * w.u[side / 2], w.p};
      }

      /// Of the angle between a side's normal and the gas that enters from rest. No gas can enter
      /// along the side, so such a direction gives way to the normal.
      static double cosine_of_entry(const BoundaryKind kind, const Primitive &given, const int side)
      {
        constexpr double grazing = 1e-9;
        const double normal = std::abs(given.u[side / 2]);
        const double speed = std::sqrt(squared_length(given.u));
        return kind == BoundaryKind::reservoir && normal > grazing * speed ? normal / speed : 1.;
      }

      /// The state on the side, and the one that it would hold without the sound that leaves.
      std::pair<GasState, GasState>
      state_on_side(const Opening &opening, const GasState &inner, const Primitive &given) const
      {
        const double gamma = gas.gamma;
        const GasState outer = across(given, opening.side);
        const auto twice = [](const GasState &state) { return std::pair(state, state); };
        if (opening.kind == BoundaryKind::outflow)
          return twice(
            is_supersonic(gamma, inner) ? inner : ExactRiemannSolution(gamma, inner, outer).at(0.));

        const auto held_against = [&](const GasState &state) {
          const LeftWave wave(gamma, state);
          return opening.kind == BoundaryKind::inlet
                   ? state_at_inlet(wave, outer)
                   : state_at_vessel(
                       wave, outer, cosine_of_entry(opening.kind, given, opening.side));
        };
        if (opening.mean == nullptr || *opening.mean == Sound{inner.u, inner.p})
          return twice(held_against(inner));

        // No sound comes back from a stream that chokes or is supersonic. Only a shock can, and a
        // side that yielded would keep that out.
        constexpr double nearly_choked = 0.95;
        const auto [mean_u, mean_p] = *opening.mean;
        const GasState mean = compressed(gamma, {inner.rho, mean_u, inner.p}, mean_p);
        if (mean.u > 0. && is_supersonic(gamma, {mean.rho, mean.u / nearly_choked, mean.p}))
          return twice(held_against(inner));

        // The side answers the mean state. What differs from that finds an open end.
        const GasState held = held_against(mean);
        if (!(held.p > 0. && held.rho > 0.))
          return twice(held_against(inner));
        GasState state = ExactRiemannSolution(gamma, inner, held).at(0.);
        if (state.u < 0. && held.u >= 0.)
          state.rho = compressed(gamma, outer, state.p).rho;
        return {state, held};
      }

      /// Only its part along the side counts.
      Point entering_velocity(const Opening &opening,
                              const Primitive &inner,
                              const Primitive &given,
                              const GasState &held) const
      {
        const double normal = across(given, opening.side).u;
        const bool is_slanted = cosine_of_entry(opening.kind, given, opening.side) < 1.;
        Point u = given.u;
        for (int a = 0; a < gas.dimension; ++a)
          if (opening.kind == BoundaryKind::reservoir)
            u[a] = is_slanted ? u[a] / normal * std::min(held.u, 0.) : 0.;
          else if (opening.kind == BoundaryKind::outlet)
            {
              // A wind along the side goes on, but gas that comes back speeds nothing up.
              const double wind = u[a] / vessel_velocity_scale;
              u[a] = std::clamp(inner.u[a], std::min(wind, 0.), std::max(wind, 0.));
            }
        return u;
      }

      Primitive at_inlet(const Primitive &inside, const Primitive &given, const int side) const
      {
        const int d = side / 2;
        const GasState inflow = across(given, side);
        const bool is_fast = is_supersonic(gas.gamma, inflow);
        if (is_fast && inflow.u > 0.)
          return inside;

        Primitive w = given;
        for (int a = 0; a < gas.dimension && (!is_fast || diffuses()); ++a)
          w.u[a] = 2. * given.u[a] - inside.u[a];
        if (!is_fast)
          w.p = inside.p;
        if (!is_fast && settings.relaxation_time)
          w.u[d] = inside.u[d];
        if (!diffuses())
          return w;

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

      bool diffuses() const { return settings.equation.viscosity || settings.equation.diffusivity; }

      Primitive at_vessel(Primitive w, const Primitive &given, const Reflection &reflection) const
      {
        const GasState image = across(w, reflection.side);
        if (settings.relaxation_time || is_supersonic(gas.gamma, image))
          return w;
        const double at_side =
          image.u >= 0.
            ? given.p
            : pressure_from_rest(gas.gamma,
                                 across(given, reflection.side),
                                 -image.u,
                                 cosine_of_entry(reflection.kind, given, reflection.side));
        w.p = reflected(image.p, at_side);
        w.rho = compressed(gas.gamma, image, w.p).rho;
        return w;
      }

      Primitive
      at_noslip(Primitive w, const Primitive &wall, const int d, const bool is_isothermal) const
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
