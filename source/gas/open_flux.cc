#include <tercet/base/boundary_kinds.h>
#include <tercet/gas/open_flux.h>
#include <tercet/gas/side_states.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tercet::internal
{
  namespace
  {
    using Opening = SideRule::Opening;

    double squared_length(const Point &u)
    {
      return symmetric_sum(std::array{u[0] * u[0], u[1] * u[1], u[2] * u[2]});
    }

    /// The state on the side, and the one that it would hold without the sound that leaves.
    std::pair<GasState, GasState> state_on_side(const Gas &gas,
                                                const Opening &opening,
                                                const GasState &inner,
                                                const PrimitiveState &given)
    {
      const double gamma = gas.gamma;
      const GasState outer = given.across(opening.side);
      const auto twice = [](const GasState &state) { return std::pair(state, state); };
      if (opening.kind == BoundaryKind::outflow)
        return twice(
          is_supersonic(gamma, inner) ? inner : ExactRiemannSolution(gamma, inner, outer).at(0.));

      const auto held_against = [&](const GasState &state) {
        const LeftWave wave(gamma, state);
        return opening.kind == BoundaryKind::inlet
                 ? state_at_inlet(wave, outer)
                 : state_at_vessel(wave, outer, cosine_of_entry(opening.kind, given, opening.side));
      };
      if (opening.mean == nullptr || *opening.mean == SideRule::Sound{inner.u, inner.p})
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
    Point entering_velocity(const Gas &gas,
                            const Opening &opening,
                            const PrimitiveState &inner,
                            const PrimitiveState &given,
                            const GasState &held)
    {
      const double normal = given.across(opening.side).u;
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
  } // namespace

  double cosine_of_entry(const BoundaryKind kind, const PrimitiveState &given, const int side)
  {
    constexpr double grazing = 1e-9;
    const double normal = std::abs(given.u[side / 2]);
    const double speed = std::sqrt(squared_length(given.u));
    return kind == BoundaryKind::reservoir && normal > grazing * speed ? normal / speed : 1.;
  }

  void find_open_flux(const Gas &gas,
                      const Opening &opening,
                      const PrimitiveState &inner,
                      const PrimitiveState &given,
                      double *flux,
                      const std::ptrdiff_t flux_stride)
  {
    const int d = opening.side / 2;
    const auto [state, held] = state_on_side(gas, opening, inner.across(opening.side), given);

    Point u = state.u < 0. ? entering_velocity(gas, opening, inner, given, held) : inner.u;
    u[d] = outward_sign(opening.side) * state.u;
    const double mass_flux = state.rho * u[d];
    flux[0] = mass_flux;
    for (int a = 0; a < gas.dimension; ++a)
      flux[(1 + a) * flux_stride] = mass_flux * u[a] + (a == d ? state.p : 0.);
    flux[gas.energy() * flux_stride] =
      gas.heat_capacity() * state.p * u[d] + 0.5 * mass_flux * squared_length(u);
  }
} // namespace tercet::internal
