#include <tercet/gas/euler.h>
#include <tercet/scheme/local/correction_pass.h>
#include <tercet/scheme/local/limiters.h>

#include "random_axis.h"

#include <boost/test/unit_test.hpp>

using namespace tercet;
using namespace tercet::internal;

namespace local_limiters
{
  constexpr double no_cap = HUGE_VAL;

  /// The entries of cell 0.
  auto weights_of(const WidthTable &table)
  {
    return [&table](const int column) { return *table.column(column); };
  }

  Steps<double> steps_of(const std::array<double, 5> &q)
  {
    return {q[1] - q[0], q[2] - q[1], q[3] - q[2], q[4] - q[3]};
  }

  /// Checks `rises(steps, weights)` on the averages of x to a power, about the middle of cell 0.
  template <typename Function>
  void check_exact(RandomNumbers &random, const int power, const Function &rises)
  {
    RandomAxis axis(random, 1);
    const double origin = axis.faces[RandomAxis::margin] + random.between(-0.5, 0.7);
    for (double &face : axis.faces)
      face -= origin;
    std::array<double, 5> q{};
    for (int i = 0; i < 5; ++i)
      q[i] = axis.moment(power, 0, i - 2);
    const WidthTable table(axis.widths, 1.);
    const Rises<double> found = rises(steps_of(q), weights_of(table));
    BOOST_REQUIRE_SMALL(q[2] - found.fall - std::pow(axis.faces[RandomAxis::margin], power), 1e-13);
    BOOST_REQUIRE_SMALL(q[2] + found.rise - std::pow(axis.faces[RandomAxis::margin + 1], power),
                        1e-13);
  }

  Euler<3>::Vector<double> random_gas(const Euler<3> &euler, RandomNumbers &random)
  {
    return euler.to_conserved({random.decades(-1, 1),
                               random.between(-2, 2),
                               random.between(-2, 2),
                               random.between(-2, 2),
                               random.decades(-1, 1)});
  }
} // namespace local_limiters

BOOST_AUTO_TEST_SUITE(local_limiters)

BOOST_AUTO_TEST_CASE(the_quartic_is_exact_on_random_widths)
{
  RandomNumbers random(1);
  for (int trial = 0; trial < 100; ++trial)
    check_exact(random, trial % 5, [](const auto &steps, const auto &w) {
      return LocalMP5::unlimited(steps, w);
    });
}

BOOST_AUTO_TEST_CASE(a_parabola_goes_unlimited_on_random_widths)
{
  RandomNumbers random(2);
  for (int trial = 0; trial < 300; ++trial)
    check_exact(random, trial % 3, [](const auto &steps, const auto &w) {
      return LocalH3Lc::limited(steps, no_cap, w);
    });
}

BOOST_AUTO_TEST_CASE(spikes_plateaus_and_crests_above_the_cap_are_flat)
{
  const WidthTable table(std::vector<double>(9, 0.1), 0.1);
  const auto rise = [&](const std::array<double, 5> &q, const double size) {
    return LocalH3Lc::limited(steps_of(q), size * size, weights_of(table)).rise;
  };
  BOOST_CHECK_CLOSE(rise({-4., -1., 0., -1., -4.}, 100.), -1. / 6., 1e-12);
  BOOST_CHECK_EQUAL(rise({-4., -1., 0., -1., -4.}, 5.), 0.);
  BOOST_CHECK_EQUAL(rise({0., 0., 1., 0., 0.}, 100.), 0.);
  BOOST_CHECK_EQUAL(rise({-16., -1., 0., -1., -16.}, 100.), 0.);
}

BOOST_AUTO_TEST_CASE(each_of_eulers_waves_is_an_eigenvector_of_the_flux)
{
  RandomNumbers random(3);
  const Euler<3> euler = {1.4};
  for (int trial = 0; trial < 150; ++trial)
    {
      const int d = trial % 3;
      const int wave = trial % 5;
      const auto q = random_gas(euler, random);
      Euler<3>::Vector<double> unit = {};
      unit[wave] = 1.;
      const auto vector = euler.change_from_waves(q, unit, d);
      const auto back = euler.change_to_waves(q, vector, d);

      auto below = q;
      auto above = q;
      for (int c = 0; c < 5; ++c)
        {
          below[c] -= 1e-6 * vector[c];
          above[c] += 1e-6 * vector[c];
        }
      const WaveSpeeds<double> speeds = euler.wave_speeds(q, d);
      const double speed = wave == 4       ? speeds.fastest
                           : wave == 1 + d ? speeds.slowest
                                           : q[1 + d] / q[0];
      for (int c = 0; c < 5; ++c)
        {
          BOOST_REQUIRE_SMALL(back[c] - unit[c], 1e-11);
          const double change = (euler.flux(above, d)[c] - euler.flux(below, d)[c]) / 2e-6;
          BOOST_REQUIRE_SMALL(change - speed * vector[c], 1e-5);
        }
    }
}

BOOST_AUTO_TEST_CASE(eulers_closed_order_fix_equals_the_general_one)
{
  RandomNumbers random(4);
  const Euler<3> euler = {1.4};
  for (int trial = 0; trial < 60; ++trial)
    {
      const int d = trial % 3;
      const auto q = random_gas(euler, random);
      std::array<State<double, 4>, 2> rises{};
      Euler<3>::Vector<double> general = {};
      for (State<double, 4> &sloped : rises)
        {
          auto rise = q;
          auto below = q;
          auto above = q;
          for (int c = 0; c < 5; ++c)
            {
              rise[c] = 1e-4 * q[0] * random.between(-1, 1);
              below[c] -= rise[c];
              above[c] += rise[c];
            }
          for (int v = 0; v < 4; ++v)
            sloped[v] = 0.5 * (euler.sloped_variables(above)[v] - euler.sloped_variables(below)[v]);
          for (int c = 0; c < 5; ++c)
            general[c] += gauss_correction(euler, q, rise, d)[c];
        }
      const auto closed = euler.flux_correction(q[0], euler.sloped_variables(q), rises, d);
      for (int c = 0; c < 5; ++c)
        BOOST_REQUIRE_SMALL((closed[c] - general[c]) / (1e-8 * q[0]), 1e-3);
    }
}

BOOST_AUTO_TEST_SUITE_END()
