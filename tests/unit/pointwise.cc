#include <tercet/equations/burgers.h>
#include <tercet/gas/euler.h>
#include <tercet/gas/exact_riemann.h>
#include <tercet/scheme/numerical_fluxes.h>
#include <tercet/scheme/reconstructions.h>
#include <tercet/scheme/width_table.h>

#include "random_numbers.h"

#include <boost/test/unit_test.hpp>

using namespace tercet;
using namespace tercet::internal;

namespace pointwise
{
  constexpr int n_trials = 5000;

  Widths<double> widths_of(const double behind, const double own, const double ahead)
  {
    const WidthTable table({1., 1., 1., behind, own, ahead, 1., 1., 1.}, own);
    return table.towards(1, [&](const int column) { return *table.column(column); });
  }

  /// Calls `check(δ₋, δ₊, widths)` with differences of any signs and sizes.
  template <typename Check>
  void for_random_stencils(const unsigned seed, const Check &check)
  {
    RandomNumbers random(seed);
    for (int trial = 0; trial < n_trials; ++trial)
      {
        const Widths<double> h =
          widths_of(random.decades(-1, 0), random.decades(-1, 0), random.decades(-1, 0));
        const double behind = random.between(-1, 1) * random.decades(-2, 1);
        check(behind, random.between(-1, 1), h);
      }
  }

  using Gas = State<double, 5>;
  const Euler<3> euler = {1.4};

  Gas random_gas(RandomNumbers &random)
  {
    return euler.to_conserved({random.decades(-2, 2),
                               random.between(-9, 9),
                               random.between(-9, 9),
                               random.between(-9, 9),
                               random.decades(-2, 2)});
  }

  std::array<Gas, 3> all_fluxes(const Gas &left, const Gas &right, const int d)
  {
    return {general_flux<Rusanov>(euler, left, right, d),
            general_flux<HLL>(euler, left, right, d),
            euler.numerical_flux(left, right, d)};
  }

  Gas mirrored(Gas q, const int d)
  {
    q[1 + d] = -q[1 + d];
    return q;
  }
} // namespace pointwise

BOOST_AUTO_TEST_SUITE(pointwise)

BOOST_AUTO_TEST_CASE(limited_faces_stay_between_neighbouring_averages)
{
  for_random_stencils(1, [](const double behind, const double ahead, const Widths<double> &h) {
    const double H = H3L()(behind, ahead, h, 0.);
    BOOST_REQUIRE(0.5 * H / ahead >= 0. && 0.5 * H / ahead <= 1.);
    BOOST_REQUIRE(H / behind >= -1. && H / behind <= 2.);
    BOOST_REQUIRE(H3L()(0., ahead, h, 0.) == 0. && H3L()(behind, 0., h, 0.) == 0.);
  });
}

BOOST_AUTO_TEST_CASE(every_reconstruction_is_odd)
{
  for_random_stencils(2, [](const double behind, const double ahead, const Widths<double> &h) {
    const auto is_odd = [&](const auto H) {
      return H(-behind, -ahead, h, 1.) == -H(behind, ahead, h, 1.);
    };
    BOOST_REQUIRE(is_odd(H3()) && is_odd(H3L()) && is_odd(H3Lc()) && is_odd(H3LcPrinted()));
    BOOST_REQUIRE(is_odd(WenoJS3()) && is_odd(WenoZ3()));
  });
}

BOOST_AUTO_TEST_CASE(the_limiter_is_homogeneous_in_values_and_in_widths)
{
  for_random_stencils(3, [](const double behind, const double ahead, const Widths<double> &h) {
    const double H = H3Lc()(behind, ahead, h, 1.);
    BOOST_REQUIRE(H3Lc()(64. * behind, 64. * ahead, h, 64.) == 64. * H);
    BOOST_REQUIRE(
      H3Lc()(behind, ahead, widths_of(4. * h.behind, 4. * h.own, 4. * h.ahead), 1. / 16.) == H);
  });
}

BOOST_AUTO_TEST_CASE(parabolas_are_exact_on_random_widths)
{
  for_random_stencils(4, [](const double a, const double b, const Widths<double> &h) {
    // The face ahead is at x = 0, where a x² + b x is 0.
    const auto mean = [&](const double from, const double to) {
      return a * (from * from + from * to + to * to) / 3. + b * (from + to) / 2.;
    };
    const double own = mean(-h.own, 0.);
    const double behind = own - mean(-h.own - h.behind, -h.own);
    const double ahead = mean(0., h.ahead) - own;
    BOOST_REQUIRE_SMALL(own + 0.5 * H3()(behind, ahead, h, 0.), 1e-13);
    BOOST_REQUIRE_SMALL(own + 0.5 * H3Lc()(behind, ahead, h, 1e4), 1e-13);
  });
}

BOOST_AUTO_TEST_CASE(the_switch_lies_at_the_papers_radius)
{
  const Widths<double> h = widths_of(0.1, 0.1, 0.1);
  const double alpha = 1. / (std::sqrt(2.5) * 0.01);
  BOOST_CHECK_CLOSE(H3Lc()(0., 1., h, 1.001 * alpha), 2. / 3., 1e-12);
  BOOST_CHECK_EQUAL(H3Lc()(0., 1., h, 0.999 * alpha), 0.);
}

BOOST_AUTO_TEST_CASE(the_printed_form_is_the_same_on_equal_widths)
{
  for_random_stencils(5, [](const double behind, const double ahead, const Widths<double> &any) {
    const Widths<double> h = widths_of(any.own, any.own, any.own);
    BOOST_REQUIRE(H3LcPrinted()(behind, ahead, h, 1.) == H3Lc()(behind, ahead, h, 1.));
  });
}

BOOST_AUTO_TEST_CASE(the_order_fix_is_exact_for_parabolas_on_random_widths)
{
  for_random_stencils(6, [](double, double, const Widths<double> &h) {
    // For x² about the cell's centre, the average exceeds the centre value by h²/12.
    const WidthTable table({1., 1., 1., h.behind, h.own, h.ahead, 1., 1., 1.}, 1.);
    double to_centre = 0.;
    double to_average = 0.;
    for (int side = 0; side < 2; ++side)
      {
        const double width = side == 0 ? h.behind : h.ahead;
        const double at_centre = std::pow(0.5 * (h.own + width), 2);
        to_centre += *table.column(WidthTable::to_centre + side) *
                     (at_centre + (width * width - h.own * h.own) / 12.);
        to_average += *table.column(WidthTable::to_average + side) * at_centre;
      }
    BOOST_REQUIRE_CLOSE(to_centre, -h.own * h.own / 12., 1e-11);
    BOOST_REQUIRE_CLOSE(to_average, h.own * h.own / 12., 1e-11);
  });
}

BOOST_AUTO_TEST_CASE(numerical_fluxes_are_consistent)
{
  RandomNumbers random(7);
  for (int trial = 0; trial < n_trials; ++trial)
    {
      const int d = trial % 3;
      const Gas q = random_gas(random);
      const Gas exact = euler.flux(q, d);
      for (const Gas &flux : all_fluxes(q, q, d))
        for (int c = 0; c < 5; ++c)
          BOOST_REQUIRE_SMALL(flux[c] - exact[c],
                              1e-12 * euler.scales(q)[c] * signal_speed(euler, q, d));
    }
  for (const double u : {0., 1e-310, -2., 3.})
    BOOST_CHECK_CLOSE(
      general_flux<HLL>(Burgers<1>(), State<double, 1>{u}, State<double, 1>{u}, 0)[0],
      u * u / 2.,
      1e-13);
}

BOOST_AUTO_TEST_CASE(mirrored_states_give_the_mirrored_flux_in_every_bit)
{
  RandomNumbers random(8);
  for (int trial = 0; trial < n_trials; ++trial)
    {
      const int d = trial % 3;
      const Gas left = random_gas(random);
      const Gas right = trial % 5 == 0 ? mirrored(left, d) : random_gas(random);
      const auto fluxes = all_fluxes(left, right, d);
      const auto images = all_fluxes(mirrored(right, d), mirrored(left, d), d);
      for (int kind = 0; kind < 3; ++kind)
        for (int c = 0; c < 5; ++c)
          BOOST_REQUIRE_EQUAL(mirrored(images[kind], d)[c], -fluxes[kind][c]);
    }
}

BOOST_AUTO_TEST_CASE(hllc_keeps_a_moving_contact_sharp)
{
  const Gas left = euler.to_conserved({1., 0.3, 2., -1., 1.5});
  const Gas right = euler.to_conserved({7., 0.3, -4., 5., 1.5});
  for (int c = 0; c < 5; ++c)
    BOOST_CHECK_CLOSE(euler.numerical_flux(left, right, 0)[c], euler.flux(left, 0)[c], 1e-11);
}

BOOST_AUTO_TEST_CASE(admissible_states_have_a_positive_pressure_and_real_speeds)
{
  RandomNumbers random(9);
  int n_admissible = 0;
  for (int trial = 0; trial < n_trials; ++trial)
    {
      Gas q = random_gas(random);
      q[4] = 0.5 * (q[1] * q[1] + q[2] * q[2] + q[3] * q[3]) / q[0] *
             (1. + random.between(-4e-15, 4e-15));
      if (!euler.admissible(q))
        continue;
      ++n_admissible;
      BOOST_REQUIRE(euler.pressure(q) > 0. && std::isfinite(signal_speed(euler, q, 0)));
    }
  BOOST_CHECK(n_admissible > n_trials / 10 && n_admissible < n_trials / 2);
}

BOOST_AUTO_TEST_CASE(a_symmetric_sum_ignores_order_and_keeps_nan)
{
  std::array<double, 6> terms = {-1e16, -0.3, 0.1, 0.7, 3., 1e16};
  const double first = symmetric_sum(terms);
  BOOST_CHECK_CLOSE(first, 3.5, 1e-12);
  while (std::next_permutation(terms.begin(), terms.end()))
    BOOST_REQUIRE_EQUAL(symmetric_sum(terms), first);
  for (int place = 0; place < 3; ++place)
    {
      std::array<double, 3> three = {1., 2., 3.};
      three[place] = NAN;
      BOOST_CHECK(std::isnan(symmetric_sum(three)));
    }
}

BOOST_AUTO_TEST_CASE(riemann_solutions_have_the_star_states_of_toros_table_4_3)
{
  using Side = ExactRiemannSolution::Gas;
  const auto check = [](const Side &left, const Side &right, const std::array<double, 4> &star) {
    const ExactRiemannSolution solution(1.4, left, right);
    const double u = solution.contact_speed();
    BOOST_CHECK_CLOSE(solution.at(u).p, star[0], 2e-3);
    BOOST_CHECK_CLOSE(u, star[1], 2e-3);
    BOOST_CHECK_CLOSE(solution.at(u - 1e-6).rho, star[2], 2e-3);
    BOOST_CHECK_CLOSE(solution.at(u + 1e-6).rho, star[3], 2e-3);
  };
  check({1., 0., 1.}, {0.125, 0., 0.1}, {0.30313, 0.92745, 0.42632, 0.26557});
  check({1., 0., 1000.}, {1., 0., 0.01}, {460.894, 19.5975, 0.57506, 5.99924});
  check({5.99924, 19.5975, 460.894},
        {5.99242, -6.19633, 46.0950},
        {1691.64, 8.68975, 14.2823, 31.0426});
}

BOOST_AUTO_TEST_CASE(a_riemann_solution_with_a_vacuum_conserves_mass)
{
  const ExactRiemannSolution solution(1.4, {1., -5., 0.4}, {2., 6., 1.});
  BOOST_CHECK_EQUAL(solution.at(0.).rho, 0.);
  constexpr int n = 200'000;
  double mass = 0.;
  for (int i = 0; i < n; ++i)
    mass += solution.at(-10. + 20. * (i + 0.5) / n).rho * 20. / n;
  BOOST_CHECK_CLOSE(mass, 10. * (1. + 2.) - 5. - 2. * 6., 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
