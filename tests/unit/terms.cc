#include "rate_fixture.h"

#include <boost/test/unit_test.hpp>

using namespace tercet::internal::testing;

namespace terms
{
  /// The components of a gas in 2D.
  enum Component
  {
    mass,
    momentum_x,
    momentum_y,
    energy,
    tracer
  };

  /// A gas at rest with rho = 2 and p = 3, but for the changes.
  std::vector<std::string> gas_with(std::vector<std::string> changes)
  {
    changes.insert(changes.begin(),
                   {"Equation/Name=euler", "Initial state/rho=2", "Initial state/p=3"});
    return changes;
  }
} // namespace terms

BOOST_FIXTURE_TEST_SUITE(terms, RateFixture)

BOOST_AUTO_TEST_CASE(gravity_gives_a_stream_its_weight_and_its_work)
{
  const auto found = added_rates(gas_with({"Initial state/u=0.5", "Initial state/v=-0.25"}),
                                 {"Equation/Gravity=x^2, -3"});
  const auto weight = [](const double x, double) { return 2. * mean_square(x); };
  const auto work = [&](const double x, const double y) { return 0.5 * weight(x, y) + 1.5; };
  BOOST_CHECK_SMALL(error(found, mass, 0.), round_off);
  BOOST_CHECK_SMALL(error(found, momentum_x, weight), round_off);
  BOOST_CHECK_SMALL(error(found, momentum_y, -6.), round_off);
  BOOST_CHECK_SMALL(error(found, energy, work), round_off);
}

BOOST_AUTO_TEST_CASE(viscosity_has_the_stress_of_stokes)
{
  // The force is mu (laplace u + grad div u / 3).
  const auto found = added_rates(gas_with({"Initial state/u=x^2 + 2*y^2 + 3*x*y",
                                           "Initial state/v=x^2 - y^2 + x*y",
                                           "Initial state/p=300"}),
                                 {"Equation/Viscosity=0.1"});
  BOOST_CHECK_SMALL(error(found, mass, 0.), round_off);
  BOOST_CHECK_SMALL(error(found, momentum_x, 0.1 * (6. + (2. + 1.) / 3.)), round_off);
  BOOST_CHECK_SMALL(error(found, momentum_y, 0.1 * (0. + (3. - 2.) / 3.)), round_off);
}

BOOST_AUTO_TEST_CASE(a_uniform_shear_heats_by_its_dissipation)
{
  const auto found = added_rates(gas_with({"Initial state/u=0.5*y"}), {"Equation/Viscosity=0.1"});
  BOOST_CHECK_SMALL(error(found, energy, 0.1 * 0.5 * 0.5), round_off);
}

BOOST_AUTO_TEST_CASE(heat_is_conducted_as_the_prandtl_number_says)
{
  // T = p/rho has the Laplacian 3, and the conductivity is mu gamma/((gamma - 1) Pr).
  const auto found = added_rates(gas_with({"Initial state/p=3 + x^2 + 2*y^2"}),
                                 {"Equation/Viscosity=0.1", "Equation/Prandtl=0.5"});
  BOOST_CHECK_SMALL(error(found, energy, 3. * 0.1 * 1.4 / (0.4 * 0.5)), round_off);
}

BOOST_AUTO_TEST_CASE(a_tracer_diffuses_in_proportion_to_the_density)
{
  const auto found = added_rates(gas_with({"Equation/Tracers=dye", "Initial state/dye=x^2/2"}),
                                 {"Equation/Diffusivity=0.1"});
  BOOST_CHECK_SMALL(error(found, tracer, 2. * 0.1), round_off);
  BOOST_CHECK_SMALL(error(found, energy, 0.), round_off);
}

BOOST_AUTO_TEST_CASE(a_scalars_diffusion_is_exact_for_a_quartic)
{
  const auto found =
    added_rates({"Equation/Name=advection", "Equation/Velocity=1,0", "Initial state/u=x^4 + y^3"},
                {"Equation/Diffusivity=0.1"});
  const auto expected = [](const double x, const double y) {
    return 0.1 * (12. * mean_square(x) + 6. * y);
  };
  BOOST_CHECK_SMALL(error(found, 0, expected), round_off);
}

BOOST_AUTO_TEST_CASE(along_a_radius_the_pressure_balances_and_an_expansion_thins_the_gas)
{
  for (const auto &[geometry, divergence] : {std::pair("cylindrical", 2.), {"spherical", 3.}})
    {
      Overrides keys = gas_with({std::string("Mesh/Geometry=") + geometry, "Boundaries/Left=wall"});
      BOOST_CHECK_SMALL(error(rates(1, keys), momentum_x, 0.), round_off);

      // It is so slow that the terms in u² vanish.
      keys.emplace_back("Initial state/u=1e-6*x");
      BOOST_CHECK_SMALL(error(rates(1, keys), mass, -2e-6 * divergence), round_off);
    }
}

BOOST_AUTO_TEST_CASE(the_low_mach_flux_damps_a_jump_in_velocity_at_the_speed_of_the_flow)
{
  // Streams that meet at +-u raise the pressure by rho c u. The flux has the speed v for that c.
  const double u = 1e-6;
  for (const auto &[flux, speed] : {std::pair("HLLC", std::sqrt(1.4 * 3. / 2.)), {"HLLC-LM", 0.1}})
    {
      const auto found = rates(2,
                               gas_with({"Initial state/u=if(x < 0.5, 1e-6, -1e-6)",
                                         "Initial state/v=0.1",
                                         std::string("Scheme/Flux=") + flux}),
                               3);
      const double rise = 2. * speed * u;
      const auto expected = [&](const double x, double) { return -rise * across_middle(x); };
      BOOST_CHECK_SMALL(error(found, momentum_x, expected), 0.01 * rise / h);
    }
}

BOOST_AUTO_TEST_CASE(only_a_background_holds_an_atmosphere_to_round_off)
{
  Overrides keys = gas_with({"Equation/Gravity=0,-2",
                             "Initial state/rho=exp(-2*y)",
                             "Initial state/p=exp(-2*y)",
                             "Boundaries/All=wall"});
  BOOST_CHECK_GT(error(rates(2, keys), momentum_y, 0.), 1e-6);
  keys.insert(keys.end(), {"Background state/rho=exp(-2*y)", "Background state/p=exp(-2*y)"});
  const auto found = rates(2, keys);
  for (const int c : {mass, momentum_x, momentum_y, energy})
    BOOST_CHECK_SMALL(error(found, c, 0.), round_off);
}

BOOST_AUTO_TEST_SUITE_END()
