#include <tercet/gas/exact_riemann.h>
#include <tercet/gas/ideal_gas.h>
#include <tercet/numerics/newton.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  LeftWave::LeftWave(const double gamma, const GasState &ahead)
    : gamma(gamma)
    , ahead(ahead)
    , c(std::sqrt(IdealGas{gamma}.squared_sound_speed(ahead.rho, ahead.p)))
  {}

  LeftWave::Behind LeftWave::behind(const double p) const
  {
    const double ratio = p / ahead.p;
    if (ratio >= 1.)
      {
        const double mu = (gamma - 1.) / (gamma + 1.);
        const double mass_flux = std::sqrt(0.5 * (gamma + 1.) * ahead.rho * (p + mu * ahead.p));
        return {
          {ahead.rho * ((ratio + mu) / (mu * ratio + 1.)), ahead.u - (p - ahead.p) / mass_flux, p},
          (1. - 0.5 * (ratio - 1.) / (ratio + mu)) / mass_flux};
      }

    const double sound_ratio = std::pow(ratio, (gamma - 1.) / (2. * gamma));
    const double rho = ratio > 0. ? ahead.rho * (ratio / sound_ratio / sound_ratio) : 0.;
    return {{rho, ahead.u + 2. * c / (gamma - 1.) * (1. - sound_ratio), p},
            1. / (rho * c * sound_ratio)};
  }

  double LeftWave::pressure_at_piston(const double u) const
  {
    const double approach = ahead.u - u;
    if (approach >= 0.)
      {
        const double drift = 0.25 * (gamma + 1.) * approach;
        return ahead.p + ahead.rho * approach * (drift + std::sqrt(c * c + drift * drift));
      }
    const double sound_ratio = 1. + 0.5 * (gamma - 1.) * approach / c;
    return ahead.p * std::pow(std::max(sound_ratio, 0.), 2. * gamma / (gamma - 1.));
  }

  GasState LeftWave::at(const double speed, const GasState &left) const
  {
    const double mu = (gamma - 1.) / (gamma + 1.);
    if (left.p > ahead.p)
      {
        const double mach = std::sqrt((gamma + 1.) / (2. * gamma) * (left.p / ahead.p + mu));
        return speed < ahead.u - c * mach ? ahead : left;
      }

    if (speed <= ahead.u - c)
      return ahead;
    if (left.p > 0. && speed >= left.u - std::sqrt(gamma * left.p / left.rho))
      return left;
    const double c_fan = std::fmax(0., (1. - mu) * c + mu * (ahead.u - speed));
    const double expansion = std::pow(c_fan / c, 2. / (gamma - 1.));
    return {ahead.rho * expansion, speed + c_fan, ahead.p * expansion * (c_fan / c) * (c_fan / c)};
  }

  ExactRiemannSolution::ExactRiemannSolution(const double gamma, const Gas &left, const Gas &right)
    : left_wave(gamma, left)
    , mirrored_wave(gamma, {right.rho, -right.u, right.p})
  {
    const double p = find_star_pressure();
    left_star = left_wave.behind(p).gas;
    mirrored_star = mirrored_wave.behind(p).gas;
    if (p > 0.)
      {
        left_star.u = contact_speed();
        mirrored_star.u = -left_star.u;
      }
  }

  ExactRiemannSolution::Gas ExactRiemannSolution::at(const double speed) const
  {
    if (speed <= contact_speed())
      return left_wave.at(speed, left_star);
    const Gas mirrored = mirrored_wave.at(-speed, mirrored_star);
    return {mirrored.rho, -mirrored.u, mirrored.p};
  }

  double ExactRiemannSolution::find_star_pressure() const
  {
    const double gamma = left_wave.gamma;
    const Gas &left = left_wave.ahead;
    const Gas &right = mirrored_wave.ahead;
    const double approach = left.u + right.u;

    // Sound waves make a good first guess, unless the pressure falls far.
    const double z_left = left.rho * left_wave.c;
    const double z_right = right.rho * mirrored_wave.c;
    double guess =
      (z_right * left.p + z_left * right.p + z_left * z_right * approach) / (z_left + z_right);
    if (const double least = std::min(left.p, right.p); guess < 0.5 * least)
      {
        // This is exact for two fans.
        const double power = (gamma - 1.) / (2. * gamma);
        const double sound = left_wave.c + mirrored_wave.c + 0.5 * (gamma - 1.) * approach;
        const double weight = left_wave.c * std::pow(least / left.p, power) +
                              mirrored_wave.c * std::pow(least / right.p, power);
        guess = least * std::pow(std::max(sound, 0.) / weight, 1. / power);
        if (guess <= least)
          return guess;
      }

    const auto parting_speed = [&](const double p) {
      const LeftWave::Behind a = left_wave.behind(p);
      const LeftWave::Behind b = mirrored_wave.behind(p);
      return ValueAndSlope{-(a.gas.u + b.gas.u), a.admittance + b.admittance};
    };
    return find_root(parting_speed, guess, 0., HUGE_VAL);
  }
} // namespace tercet::internal
