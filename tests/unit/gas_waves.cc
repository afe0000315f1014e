#include <tercet/gas/side_states.h>

#include "random_numbers.h"

#include <boost/test/unit_test.hpp>

#include <array>

using namespace tercet::internal;

namespace gas_waves
{
  /// An ideal gas with a random ratio of specific heats.
  struct RandomGas
  {
    explicit RandomGas(const unsigned seed)
      : random(seed)
      , gamma(random.between(1.1, 2.))
    {}

    GasState state(const double least_mach, const double greatest_mach)
    {
      GasState gas = {random.decades(-1, 1), 0., random.decades(-1, 1)};
      gas.u = sound(gas) * random.between(least_mach, greatest_mach);
      return gas;
    }

    double sound(const GasState &gas) const { return std::sqrt(gamma * gas.p / gas.rho); }
    double entropy(const GasState &gas) const { return gas.p / std::pow(gas.rho, gamma); }

    double total_enthalpy(const GasState &gas) const
    {
      return gamma / (gamma - 1.) * gas.p / gas.rho + 0.5 * gas.u * gas.u;
    }

    /// The fluxes of mass, momentum and energy through a surface that moves at `speed`.
    std::array<double, 3> fluxes(const GasState &gas, const double speed) const
    {
      const double mass = gas.rho * (gas.u - speed);
      return {mass, mass * gas.u + gas.p, mass * total_enthalpy(gas) + speed * gas.p};
    }

    /// The velocity behind a wave that faces left and leads to the pressure p (Toro, equations 4.6
    /// and 4.9).
    double velocity_behind(const GasState &ahead, const double p) const
    {
      if (p > ahead.p)
        return ahead.u -
               (p - ahead.p) *
                 std::sqrt(2. / (ahead.rho * ((gamma + 1.) * p + (gamma - 1.) * ahead.p)));
      return ahead.u + 2. * sound(ahead) / (gamma - 1.) *
                         (1. - std::pow(p / ahead.p, (gamma - 1.) / (2. * gamma)));
    }

    RandomNumbers random;
    double gamma;
  };

  constexpr unsigned n_gases = 200;
  constexpr double tolerance = 1e-9;
} // namespace gas_waves

BOOST_AUTO_TEST_SUITE(gas_waves)

BOOST_AUTO_TEST_CASE(a_shock_meets_the_rankine_hugoniot_conditions)
{
  for (unsigned seed = 0; seed < n_gases; ++seed)
    {
      RandomGas gas(seed);
      const GasState ahead = gas.state(-3., 3.);
      const LeftWave wave(gas.gamma, ahead);
      const GasState behind = wave.behind(ahead.p * gas.random.decades(0.01, 4)).gas;
      const double speed = (behind.rho * behind.u - ahead.rho * ahead.u) / (behind.rho - ahead.rho);
      for (int c = 1; c < 3; ++c)
        BOOST_REQUIRE_CLOSE_FRACTION(
          gas.fluxes(behind, speed)[c], gas.fluxes(ahead, speed)[c], tolerance);
      BOOST_REQUIRE_EQUAL(wave.at(speed - 1e-6, behind).p, ahead.p);
      BOOST_REQUIRE_EQUAL(wave.at(speed + 1e-6, behind).p, behind.p);
    }
}

BOOST_AUTO_TEST_CASE(a_fan_keeps_the_entropy_and_the_riemann_invariant_along_its_characteristics)
{
  for (unsigned seed = 0; seed < n_gases; ++seed)
    {
      RandomGas gas(seed);
      const GasState ahead = gas.state(-3., 3.);
      const LeftWave wave(gas.gamma, ahead);
      const GasState behind = wave.behind(ahead.p * gas.random.decades(-4, -0.01)).gas;
      const double speed =
        gas.random.between(ahead.u - gas.sound(ahead), behind.u - gas.sound(behind));
      const GasState within = wave.at(speed, behind);
      BOOST_REQUIRE_SMALL(within.u - gas.sound(within) - speed, tolerance);
      for (const GasState &state : {within, behind})
        {
          BOOST_REQUIRE_CLOSE_FRACTION(gas.entropy(state), gas.entropy(ahead), tolerance);
          BOOST_REQUIRE_SMALL(state.u - gas.velocity_behind(ahead, state.p), tolerance);
        }
    }
}

BOOST_AUTO_TEST_CASE(the_piston_inverts_the_wave_curve_and_the_admittance_is_its_slope)
{
  for (unsigned seed = 0; seed < n_gases; ++seed)
    {
      RandomGas gas(seed);
      const GasState ahead = gas.state(-3., 3.);
      const LeftWave wave(gas.gamma, ahead);
      const double p = ahead.p * gas.random.decades(-3, 3);
      const auto u = [&](const double factor) { return gas.velocity_behind(ahead, factor * p); };
      BOOST_REQUIRE_CLOSE_FRACTION(wave.pressure_at_piston(u(1.)), p, tolerance);
      BOOST_REQUIRE_CLOSE_FRACTION(
        wave.behind(p).admittance, (u(0.9999) - u(1.0001)) / (0.0002 * p), 1e-6);
      BOOST_REQUIRE_EQUAL(wave.pressure_at_piston(u(0.) + 1e-6), 0.);
    }
}

BOOST_AUTO_TEST_CASE(the_contact_of_a_riemann_problem_lies_on_both_wave_curves)
{
  for (unsigned seed = 0; seed < n_gases; ++seed)
    {
      RandomGas gas(seed);
      const GasState left = gas.state(-1.9, 5.);
      const GasState right = gas.state(-5., 1.9);
      const ExactRiemannSolution solution(gas.gamma, left, right);
      const double u = solution.contact_speed();
      const double p = solution.at(u).p;
      BOOST_REQUIRE_SMALL(gas.velocity_behind(left, p) - u, tolerance);
      BOOST_REQUIRE_SMALL(gas.velocity_behind({right.rho, -right.u, right.p}, p) + u, tolerance);
    }
}

BOOST_AUTO_TEST_CASE(gas_leaves_into_a_vessel_at_its_pressure_unless_it_chokes_or_is_supersonic)
{
  for (unsigned seed = 0; seed < n_gases; ++seed)
    {
      RandomGas gas(seed);
      const auto at_side = [&](const GasState &inside, const double pressure_ratio) {
        return state_at_vessel({gas.gamma, inside}, {1., 0., pressure_ratio * inside.p}, 1.);
      };
      const GasState slow = gas.state(0.2, 0.7);
      const double ratio = gas.random.between(0.9, 1.1);
      const GasState leaving = at_side(slow, ratio);
      BOOST_REQUIRE_EQUAL(leaving.p, ratio * slow.p);
      BOOST_REQUIRE_SMALL(leaving.u - gas.velocity_behind(slow, leaving.p), tolerance);

      const GasState choked = at_side(slow, 0.01);
      BOOST_REQUIRE_CLOSE_FRACTION(choked.u, gas.sound(choked), tolerance);
      BOOST_REQUIRE_SMALL(choked.u - gas.velocity_behind(slow, choked.p), tolerance);

      const GasState fast = gas.state(1.5, 3.);
      BOOST_REQUIRE_EQUAL(at_side(fast, ratio).p, fast.p);
    }
}

BOOST_AUTO_TEST_CASE(
  gas_enters_from_a_vessel_without_loss_and_crosses_the_side_at_most_as_fast_as_sound)
{
  unsigned n_choked = 0;
  for (unsigned seed = 0; seed < n_gases; ++seed)
    {
      RandomGas gas(seed);
      const GasState inside = gas.state(-0.5, 0.);
      const GasState vessel = {gas.random.decades(-1, 1), 0., inside.p * gas.random.decades(0, 2)};
      const double cosine = seed % 2 == 0 ? 1. : gas.random.between(0.3, 1.);
      const GasState side = state_at_vessel({gas.gamma, inside}, vessel, cosine);
      const GasState stream = {side.rho, -side.u / cosine, side.p};
      BOOST_REQUIRE_CLOSE_FRACTION(gas.entropy(stream), gas.entropy(vessel), tolerance);
      BOOST_REQUIRE_CLOSE_FRACTION(
        gas.total_enthalpy(stream), gas.total_enthalpy(vessel), tolerance);
      BOOST_REQUIRE_CLOSE_FRACTION(
        pressure_from_rest(gas.gamma, vessel, -side.u, cosine), side.p, tolerance);

      // A choked stream expands further within the domain.
      const double mach = -side.u / gas.sound(side);
      const double lag = side.u - gas.velocity_behind(inside, side.p);
      const bool is_choked = std::abs(mach - 1.) < tolerance;
      BOOST_REQUIRE(is_choked ? lag > 0. : mach > 0. && mach < 1. && std::abs(lag) < tolerance);
      n_choked += is_choked ? 1 : 0;
    }
  BOOST_CHECK(n_choked > 0 && n_choked < n_gases);
}

BOOST_AUTO_TEST_CASE(an_inlet_blows_or_sucks_its_mass_flux_until_the_suction_chokes)
{
  for (unsigned seed = 0; seed < n_gases; ++seed)
    {
      RandomGas gas(seed);
      const GasState inside = gas.state(-0.1, 0.1);
      const LeftWave wave(gas.gamma, inside);
      for (const double mach : {-0.5, 0., 0.1})
        {
          const GasState given = {inside.rho, mach * gas.sound(inside), inside.p};
          const GasState side = state_at_inlet(wave, given);
          BOOST_REQUIRE_SMALL(side.rho * side.u - given.rho * given.u, tolerance);
          BOOST_REQUIRE_SMALL(side.u - gas.velocity_behind(inside, side.p), tolerance);
        }

      const GasState choked = state_at_inlet(wave, {inside.rho, gas.sound(inside), inside.p});
      BOOST_REQUIRE_CLOSE_FRACTION(choked.u, gas.sound(choked), tolerance);
      BOOST_REQUIRE_SMALL(choked.u - gas.velocity_behind(inside, choked.p), tolerance);

      const GasState fast = {inside.rho, -5. * gas.sound(inside), inside.p};
      BOOST_REQUIRE_EQUAL(state_at_inlet(wave, fast).p, fast.p);
    }
}

BOOST_AUTO_TEST_SUITE_END()
