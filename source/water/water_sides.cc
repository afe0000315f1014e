#include <tercet/base/boundary_kinds.h>
#include <tercet/base/sweep.h>
#include <tercet/water/exact_dam_break.h>
#include <tercet/water/friction.h>
#include <tercet/water/water_physics.h>

#include <algorithm>
#include <cmath>

// Velocities are positive outwards here.
namespace tercet::internal
{
  namespace
  {
    using Water = WaterSide<double>;

    double momentum_flux(const double g, const Water &water)
    {
      return water.h * (water.u * water.u + 0.5 * g * water.h);
    }

    /// The derivative of speed_gain() by `to`.
    double speed_gain_slope(const double g, const double from, const double to)
    {
      const double s = std::sqrt(0.5 * g * (1. / to + 1. / std::min(to, from)));
      return s - 0.25 * g * std::max(to - from, 0.) / (s * to * to);
    }

    constexpr int most_water_iterations = 60;
    /// After a relative step this small, Newton's method would change only round-off.
    constexpr double last_water_step = 1e-9;

    /// The water at a side that lets `inflow` in, behind the wave that runs into the water inside.
    /// If that wave allows no subcritical water, the flow is critical: a pump may then get less
    /// than it asks.
    Water with_discharge(const double g, const Water &inside, const double inflow)
    {
      const double size = g * std::abs(inflow);
      const double sound = size > 0. ? 1. / inverse_cube_root(size) : 0.;
      const double critical = sound * sound / g;
      const auto excess_speed = [&](const double h) {
        return speed_gain(g, inside.h, h) - inside.u - (h > 0. ? inflow / h : 0.);
      };
      if (inside.h == 0. || excess_speed(critical) >= 0.)
        return inflow >= 0. ? Water{critical, -sound} : within_left_wave(g, inside, {0., 0.}, 0.);

      // Newton's method, within bounds that close in.
      double low = critical;
      double high = HUGE_VAL;
      double h = std::max(inside.h, critical);
      for (int i = 0; i < most_water_iterations; ++i)
        {
          const double excess = excess_speed(h);
          (excess < 0. ? low : high) = h;
          const double next = h - excess / (speed_gain_slope(g, inside.h, h) + inflow / (h * h));
          const bool is_close = std::abs(next - h) < last_water_step * h;
          h = is_close || (next > low && next < high) ? next : std::min(2. * h, 0.5 * (low + high));
          if (is_close)
            break;
        }
      const Water behind = {h, -inflow / h};
      return inflow < 0. ? within_left_wave(g, inside, behind, 0.) : behind;
    }

    /// A supercritical inflow keeps its depth too, until the water inside pushes the jump out.
    Water at_inlet(const double g, const Water &inside, const double depth, const double inflow)
    {
      const Water subcritical = with_discharge(g, inside, inflow);
      if (inflow <= 0. || depth <= dry_depth || inflow * inflow <= g * depth * depth * depth)
        return subcritical;
      const Water jet = {depth, -inflow / depth};
      return momentum_flux(g, jet) > momentum_flux(g, subcritical) ? jet : subcritical;
    }

    /// Water that comes back in does so from a still lake of this `depth`, and so is lower by
    /// u²/2g. Holding the depth itself would feed any seiche.
    Water from_lake(const double g, const Water &inside, const double depth)
    {
      const auto depth_at = [&](const double speed) { return depth - speed * speed / (2. * g); };
      const auto excess = [&](const double speed) {
        return speed + inside.u - speed_gain(g, inside.h, depth_at(speed));
      };
      const double critical = std::sqrt(2. / 3. * g * depth);
      if (inside.h == 0. || excess(critical) <= 0.)
        return {depth_at(critical), -critical};

      double speed = std::min(-excess(0.), critical);
      for (int i = 0; i < most_water_iterations; ++i)
        {
          const double change =
            excess(speed) / (1. + speed / g * speed_gain_slope(g, inside.h, depth_at(speed)));
          speed = std::clamp(speed - change, 0., critical);
          if (std::abs(change) < last_water_step * critical)
            break;
        }
      return {depth_at(speed), -speed};
    }

    /// The wave that would bring the side to `depth` may be swept out.
    Water at_outlet(const double g, const Water &inside, const double depth)
    {
      const double u = inside.h > 0. ? inside.u - speed_gain(g, inside.h, depth) : -1.;
      return u < 0. && depth > 0. ? from_lake(g, inside, depth)
                                  : within_left_wave(g, inside, {depth, u}, 0.);
    }

    template <int dim>
    class WaterSides : public SideRule
    {
    public:
      explicit WaterSides(const double gravity)
        : g(gravity)
      {}

      // The ghost cells are WaterGhosts' work, and nothing relaxes.
      bool changes_walls() const override { return false; }
      bool depends_on_time() const override { return false; }
      std::string prepare(Reflection &, double) const override { return ""; }
      void apply(const Reflection &, const double *, double *, std::ptrdiff_t) const override {}

      /// Over an uneven bed, copies of the cells inside would feed a flow from round-off.
      bool holds_surroundings(int) const override { return true; }
      Sound sound_of(int, const double *, std::ptrdiff_t) const override { return {}; }

      void open_flux(const Opening &opening,
                     const double *inside,
                     const std::ptrdiff_t stride,
                     double *flux,
                     const std::ptrdiff_t flux_stride) const override
      {
        const int d = opening.side / 2;
        const double sign = outward_sign(opening.side);
        const WaterFace<double, dim> face = opening.is_first_order
                                              ? face_of_average<dim>(inside, stride)
                                              : load_state<double, dim + 3>(inside, stride);
        const auto velocity = [](const double *q, const int c) {
          return q[0] > 0. ? q[c] / q[0] : 0.;
        };
        const WaterFlux<double> out = flux_out(
          opening, {face[0], sign * velocity(face.data(), 1 + d)}, opening.bed - face[dim + 1]);

        State<double, dim + 3> result = {sign * out.mass};
        result[1 + d] = out.momentum;
        if constexpr (dim == 2)
          result[2 - d] = result[0] * velocity(out.mass > 0. ? face.data() : opening.given, 2 - d);
        result[dim + 1] = result[dim + 2] = out.below + face[dim + 2];
        store_state(result, flux, flux_stride);
      }

    private:
      /// `step` leads from the bed inside to the side's.
      WaterFlux<double>
      flux_out(const Opening &opening, const Water &inside, const double step) const
      {
        const double depth = opening.given[0];
        const double discharge = outward_sign(opening.side) * opening.given[1 + opening.side / 2];
        if (opening.kind == BoundaryKind::outflow ||
            (opening.kind == BoundaryKind::outlet && depth == 0.))
          return water_flux<double>(g,
                                    inside,
                                    {depth, depth > 0. ? discharge / depth : 0.},
                                    step,
                                    sounds_at(g, inside.h, depth, step));
        const Water water = opening.kind == BoundaryKind::inlet
                              ? at_inlet(g, inside, depth, -discharge)
                              : at_outlet(g, inside, std::max(depth + step, 0.));
        return {water.h * water.u, momentum_flux(g, water), 0., 0., water.h};
      }

      double g;
    };
  } // namespace

  std::unique_ptr<SideRule> make_water_sides(const int dimension, const double gravity)
  {
    if (dimension == 1)
      return std::make_unique<WaterSides<1>>(gravity);
    return std::make_unique<WaterSides<2>>(gravity);
  }
} // namespace tercet::internal
