#include "rate_fixture.h"

#include <boost/test/unit_test.hpp>

using namespace tercet::internal::testing;

namespace formula_laws
{
  std::vector<std::string> law_of(const std::string &variables, std::vector<std::string> keys)
  {
    keys.insert(keys.begin(), {"Equation/Name=formulas", "Equation/Variables=" + variables});
    return keys;
  }

  /// Sound with the speed 2.
  std::vector<std::string> acoustics_with(std::vector<std::string> keys)
  {
    keys.insert(keys.begin(), {"X flux/p=4*u", "X flux/u=p", "Equation/X speeds=-2, 2"});
    return law_of("p, u", keys);
  }
} // namespace formula_laws

BOOST_FIXTURE_TEST_SUITE(formula_laws, RateFixture)

BOOST_AUTO_TEST_CASE(a_linear_system_is_exact_for_parabolas)
{
  const auto found =
    rates(1, acoustics_with({"Initial state/p=(x + 1)^2", "Initial state/u=3*x - x^2/2"}));
  BOOST_CHECK_SMALL(error(found, 0, [](const double x, double) { return 4. * (x - 3.); }),
                    round_off);
  BOOST_CHECK_SMALL(error(found, 1, [](const double x, double) { return -2. * (x + 1.); }),
                    round_off);
}

BOOST_AUTO_TEST_CASE(a_nonlinear_flux_is_averaged_over_the_face)
{
  // The flux of the face's average would miss by over h²/12. Upwinding leaves a term in h³.
  const auto found = rates(2,
                           law_of("u",
                                  {"X flux/u=u^2/2",
                                   "Equation/X speeds=u, u",
                                   "Equation/Y speeds=0, 0",
                                   "Initial state/u=(x + 1)*(y + 1)"}),
                           3);
  const auto expected = [](const double x, const double y) {
    return -(x + 1.) * mean_square(y + 1.);
  };
  BOOST_CHECK_SMALL(error(found, 0, expected), h * h * h / 12.);
}

BOOST_AUTO_TEST_CASE(a_flux_is_read_at_the_faces_and_at_the_time_given)
{
  const Overrides keys = law_of("u",
                                {"Definitions=a = (1 + t)*(1 + x*y^2)",
                                 "X flux/u=a*u",
                                 "Equation/X speeds=a, a",
                                 "Equation/Y speeds=0, 0",
                                 "Initial state/u=2"});
  const auto expected = [](double, const double y) { return -2. * 1.5 * mean_square(y); };
  BOOST_CHECK_SMALL(error(rates(2, keys, 0, 0.5), 0, expected), round_off);
}

BOOST_AUTO_TEST_CASE(a_source_is_averaged_over_the_cell)
{
  const Overrides keys = law_of("u",
                                {"Equation/X speeds=0, 0",
                                 "Equation/Y speeds=0, 0",
                                 "Source/u=u^2 + t*y^3",
                                 "Initial state/u=x + 1"});
  const auto expected = [](const double x, const double y) {
    return mean_square(x + 1.) + 0.5 * y * (y * y + h * h / 4.);
  };
  BOOST_CHECK_SMALL(error(rates(2, keys, 0, 0.5), 0, expected), round_off);
}

BOOST_AUTO_TEST_CASE(a_jump_gets_the_hll_flux_of_the_speeds_given)
{
  // Between the speeds a and b, a jump from 1 to 0 in u_t + u_x = 0 has the flux b (1 - a)/(b - a).
  const auto found = rates(
    1,
    law_of(
      "u, v",
      {"X flux/u=u", "Equation/X speeds=-1, 3", "Initial state/u=x < 0.5", "Initial state/v=0"}));
  const double flux = 1.5;
  BOOST_CHECK_CLOSE_FRACTION(found[cells / 2 - 1].rates[0], (1. - flux) / h, 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(found[cells / 2].rates[0], flux / h, 1e-6);
}

BOOST_AUTO_TEST_CASE(a_wall_stops_the_variable_that_it_negates)
{
  // A stream of speed 1 loses its flux of p there, and its pressure changes by the impedance, 2.
  const auto found = rates(1,
                           acoustics_with({"Initial state/p=5",
                                           "Initial state/u=1",
                                           "Boundaries/All=wall",
                                           "Equation/Wall negates=u"}));
  BOOST_CHECK_CLOSE_FRACTION(found.front().rates[0], -4. / h, 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(found.back().rates[0], 4. / h, 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(found.front().rates[1], -2. / h, 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(found.back().rates[1], -2. / h, 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
