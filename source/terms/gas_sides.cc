#include <tercet/base/boundary_kinds.h>
#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/terms/gas.h>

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

    class GasSides : public GhostRule
    {
    public:
      GasSides(const Settings &settings, const Gas &gas, const int n_tracers)
        : settings(settings)
        , gas(gas)
        , n_tracers(n_tracers)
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
        Primitive w = primitive_of(ghost, stride);
        if (reflection.kind != BoundaryKind::wall)
          {
            w.u[d] = -w.u[d];
            Primitive side =
              given != nullptr
                ? primitive_of(given, 1)
                : Primitive{1.,
                            {reflection.data[0], reflection.data[1], reflection.data[2]},
                            reflection.data[temperature],
                            {}};
            for (int a = 0; a < gas.dimension; ++a)
              side.u[a] *= a != d && (reflection.mirrors >> a & 1) != 0 ? -1. : 1.;

            const double inwards = reflection.side % 2 == 0 ? 1. : -1.;
            if (reflection.kind == BoundaryKind::inlet)
              w = at_inlet(w, side, inwards * side.u[d]);
            else if (reflection.kind == BoundaryKind::outlet)
              w = at_outlet(w, side.p, -inwards * w.u[d]);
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
        q[gas.energy() * stride] = kinetic + std::max(w.p / (gas.gamma - 1.), 0x1p-46 * kinetic);
        for (int k = 0; k < n_tracers; ++k)
          q[(gas.energy() + 1 + k) * stride] = w.rho * w.fractions[k];
      }

      bool is_supersonic(const Primitive &w, const double speed) const
      {
        return speed > 0. && w.rho * speed * speed >= gas.gamma * w.p;
      }

      Primitive at_inlet(const Primitive &inside, Primitive side, const double inflow) const
      {
        if (is_supersonic(side, inflow))
          return side;
        for (int a = 0; a < gas.dimension; ++a)
          side.u[a] = 2. * side.u[a] - inside.u[a];
        side.p = inside.p;
        return side;
      }

      Primitive at_outlet(Primitive w, const double pressure, const double outflow) const
      {
        if (is_supersonic(w, outflow))
          return w;
        const double p = reflected(w.p, pressure);
        w.rho *= std::pow(p / w.p, 1. / gas.gamma);
        w.p = p;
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
      int n_tracers;
    };
  } // namespace

  std::unique_ptr<GhostRule>
  make_gas_sides(const Settings &settings, const Gas &gas, const int n_tracers)
  {
    return std::make_unique<GasSides>(settings, gas, n_tracers);
  }
} // namespace tercet::internal
