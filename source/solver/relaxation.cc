#include <tercet/solver/relaxation.h>
#include <tercet/solver/sides.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  Relaxation::Relaxation(const Problem &problem)
    : settings(problem.settings)
    , physics(problem.physics)
    , length(longest_edge(problem.mesh))
  {
    for (int other = 0; other < 2 * settings.dimension; ++other)
      if (const BoundarySettings &rule = settings.boundaries[other];
          rule.choice || is_vessel(*rule.kind))
        faces_outlet |= ~std::bitset<6>().set(other);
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
    const double c = std::sqrt(settings.equation.gamma * p / opening.given[0]);
    const double round_trip = length / (c + u) + length / (c - u);

    // An inlet that is to relax long before any answer can come must not wait for one.
    constexpr double longest_round_trip = 8.;
    constexpr double outlets_answer = 3.;
    const double time = *settings.relaxation_time;
    return std::abs(u) < c && round_trip <= longest_round_trip * time
             ? round_trip + outlets_answer * time
             : 0.;
  }

  SideRule::Sound Relaxation::first_mean(const SideRule::Opening &opening,
                                         SideRule::Sound inside) const
  {
    const SideRule::Sound given = physics.side_rule->sound_of(opening.side, opening.given, 1);
    if (waiting_time(opening) == 0. || given[0] == 0.)
      return inside;

    // Gas that already flows as it should has the better pressure.
    const double miss = std::min(std::abs(inside[0] / given[0] - 1.), 1.);
    for (std::size_t k = 0; k < inside.size(); ++k)
      inside[k] += miss * (given[k] - inside[k]);
    return inside;
  }

  double
  Relaxation::share(const SideRule::Opening &opening, const double time, const double dt) const
  {
    constexpr double inlet_slowness = 4.;
    const double span =
      std::clamp(time - waiting_time(opening), 0., dt) / *settings.relaxation_time;
    return -std::expm1(is_led_by_outlet(opening) ? -span / inlet_slowness : -span);
  }
} // namespace tercet::internal
