#include <tercet/gas/ideal_gas.h>
#include <tercet/gas/side_states.h>
#include <tercet/numerics/newton.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The speed at which the part across the side is that of sound, so that no wave gets out.
    double choking_speed(const double gamma, const GasState &ambient, const double cosine)
    {
      return std::sqrt(IdealGas{gamma}.squared_sound_speed(ambient.rho, ambient.p) /
                       (cosine * cosine + 0.5 * (gamma - 1.)));
    }

    /// Bernoulli's equation. The result's u is the speed.
    GasState sped_up(const double gamma, const GasState &ambient, const double speed)
    {
      // At a grazing angle the gas may expand until round-off is all that is left of its heat.
      constexpr double least_temperature = 1e-12;
      const double temperature_ratio =
        std::max(1. - 0.5 * (gamma - 1.) / gamma * ambient.rho * speed * speed / ambient.p,
                 least_temperature);
      const double expansion = std::pow(temperature_ratio, 1. / (gamma - 1.));
      return {ambient.rho * expansion, speed, ambient.p * expansion * temperature_ratio};
    }

    /// The pressure that leaves this outward mass flux behind the wave.
    GasState state_at_suction(const LeftWave &inside, const double mass_flux)
    {
      const GasState choked = inside.at(0., inside.behind(0.).gas);
      if (choked.rho * choked.u <= mass_flux)
        return choked;

      const auto shortfall = [&](const double p) {
        const auto [gas, admittance] = inside.behind(p);
        return ValueAndSlope{mass_flux - gas.rho * gas.u,
                             gas.rho * (admittance - gas.u / (inside.gamma * p))};
      };
      const double at_rest = inside.pressure_at_piston(0.);
      const GasState gas = inside.behind(find_root(shortfall, at_rest, choked.p, at_rest)).gas;
      return {gas.rho, mass_flux / gas.rho, gas.p};
    }
  } // namespace

  GasState state_at_vessel(const LeftWave &inside, const GasState &ambient, const double cosine)
  {
    const GasState leaving = inside.behind(ambient.p).gas;
    if (leaving.u >= 0.)
      return inside.at(0., leaving);

    // By how much the gas that enters at a speed outruns the gas that it pushes ahead.
    const double gamma = inside.gamma;
    const auto excess = [&](const double speed) {
      const GasState entering = sped_up(gamma, ambient, speed);
      const auto [pushed, admittance] = inside.behind(entering.p);
      return ValueAndSlope{cosine * speed + pushed.u, cosine + admittance * entering.rho * speed};
    };
    const double sonic = choking_speed(gamma, ambient, cosine);
    const double most = std::min(-leaving.u / cosine, sonic);
    const double speed =
      most == sonic && excess(sonic).value <= 0. ? sonic : find_root(excess, most, 0., most);

    const GasState entering = sped_up(gamma, ambient, speed);
    return {entering.rho, -cosine * speed, entering.p};
  }

  GasState state_at_inlet(const LeftWave &inside, const GasState &given)
  {
    const double gamma = inside.gamma;
    if (given.u > 0.)
      return state_at_suction(inside, given.rho * given.u);
    if (is_supersonic(gamma, given))
      return ExactRiemannSolution(gamma, inside.ahead, given).at(0.);

    const double p = inside.pressure_at_piston(given.u);
    if (given.u == 0.)
      return {inside.behind(p).gas.rho, 0., p};
    // No lower pressure can make itself felt against the stream.
    const double sonic = given.rho * given.u * given.u / gamma;
    return {given.rho, given.u, std::max(p, sonic)};
  }

  double pressure_from_rest(const double gamma,
                            const GasState &ambient,
                            const double inward_speed,
                            const double cosine)
  {
    return sped_up(
             gamma, ambient, std::min(inward_speed / cosine, choking_speed(gamma, ambient, cosine)))
      .p;
  }

  GasState compressed(const double gamma, const GasState &gas, const double p)
  {
    return {gas.rho * IdealGas{gamma}.isentropic_factor(p / gas.p), gas.u, p};
  }
} // namespace tercet::internal
