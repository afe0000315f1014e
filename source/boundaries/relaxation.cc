#include <tercet/boundaries/relaxation.h>
#include <tercet/gas/ideal_gas.h>
#include <tercet/problem/sides.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The pressure of the first outlet or reservoir in the middle of a side, and the initial one
    /// there.
    std::optional<Relaxation::OutletPressures> find_outlet_pressures(const Problem &problem)
    {
      const Settings &settings = problem.settings;
      std::vector<double> w(problem.physics.n_components());
      for (int side = 0; side < 2 * settings.dimension; ++side)
        {
          Point middle = {};
          for (int d = 0; d < settings.dimension; ++d)
            {
              const Axis &axis = problem.mesh.axis(d);
              middle[d] = d != side / 2   ? 0.5 * (axis.lower() + axis.upper())
                          : side % 2 == 0 ? axis.lower()
                                          : axis.upper();
            }
          const auto pressure_of = [&](const StateFunction &state) {
            state.evaluate(middle, 0., w.data());
            return w[settings.dimension + 1];
          };
          if (is_vessel(kind_of_side(settings.boundaries[side], middle, 0.)))
            return {{pressure_of(prescribed_state(settings)), pressure_of(settings.initial_state)}};
        }
      return std::nullopt;
    }
  } // namespace

  Relaxation::Relaxation(const Problem &problem)
    : settings(problem.settings)
    , physics(problem.physics)
    , length(longest_edge(problem.mesh))
  {
    for (int other = 0; other < 2 * settings.dimension; ++other)
      if (const BoundarySettings &rule = settings.boundaries[other];
          rule.choice || is_vessel(*rule.kind))
        faces_outlet |= ~std::bitset<6>().set(other);

    // These only speed up the start, so a failure is ignored here. The stage that needs the
    // function reports it.
    try
      {
        if (settings.relaxation_time)
          outlet = find_outlet_pressures(problem);
      }
    catch (...)
      {
        outlet.reset();
      }
    if (outlet && !(outlet->asked > 0. && outlet->initial > 0. &&
                    std::isfinite(outlet->asked / outlet->initial)))
      outlet.reset();
  }

  bool Relaxation::is_led_by_outlet(const SideRule::Opening &opening) const
  {
    return opening.kind == BoundaryKind::inlet && faces_outlet[opening.side];
  }

  double Relaxation::waiting_time(const SideRule::Opening &opening) const
  {
    if (!is_led_by_outlet(opening))
      return 0.;
    const auto [u, p] = physics.side_rule->sound_of(opening.side, opening.given, 1);
    const double c = std::sqrt(IdealGas{settings.equation.gamma}.squared_sound_speed(
      opening.given[0], outlet ? outlet->asked : p));
    const double round_trip = length / (c + u) + length / (c - u);

    // Both are in relaxation times. The inlet waits for the round trip of sound, plus the time in
    // which the outlet relaxes by 95 %. It does not wait if it is meant to relax long before sound
    // can return.
    constexpr double longest_round_trip = 8.;
    constexpr double outlet_settling = 3.;
    const double time = *settings.relaxation_time;
    return std::abs(u) < c && round_trip <= longest_round_trip * time
             ? round_trip + outlet_settling * time
             : 0.;
  }

  SideRule::Sound Relaxation::first_mean(const SideRule::Opening &opening,
                                         const SideRule::Sound &inside,
                                         const double time) const
  {
    if (opening.kind != BoundaryKind::inlet)
      return inside;
    return {physics.side_rule->sound_of(opening.side, opening.given, 1)[0],
            time == 0. && outlet && waiting_time(opening) > 0.
              ? outlet->asked / outlet->initial * inside[1]
              : inside[1]};
  }

  double
  Relaxation::share(const SideRule::Opening &opening, const double time, const double dt) const
  {
    // Keeps an inlet and an outlet from oscillating against each other; see the class.
    constexpr double inlet_slowness = 4.;
    const double span =
      std::clamp(time - waiting_time(opening), 0., dt) / *settings.relaxation_time;
    return -std::expm1(is_led_by_outlet(opening) ? -span / inlet_slowness : -span);
  }
} // namespace tercet::internal
