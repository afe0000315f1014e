#include <tercet/measurements/parabola.h>
#include <tercet/numerics/exact_sum.h>
#include <tercet/output/error_estimate.h>

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <random>

using namespace tercet::internal;

namespace measurements
{
  double exact_sum_of(const std::vector<double> &terms)
  {
    ExactSum sum;
    for (const double term : terms)
      sum.add(term);
    return sum.value();
  }

  ErrorEstimate estimate_from(const std::vector<double> &differences)
  {
    ConvergenceTable table{{"u"}, {}, {}, true};
    for (const double difference : differences)
      {
        table.cells.push_back(10 << table.cells.size());
        table.errors.push_back({{difference, difference, difference}});
      }
    return {table, {1.}};
  }

  bool says(const ErrorEstimate &estimate, const std::string &words)
  {
    return estimate.text().find(words) != std::string::npos;
  }
} // namespace measurements

BOOST_AUTO_TEST_SUITE(measurements)

BOOST_AUTO_TEST_CASE(an_exact_sum_loses_nothing_in_any_order)
{
  std::mt19937_64 engine(17);
  for (const double rest : {0., -0.1, 3e300, 5e-324})
    {
      std::vector<double> terms = {rest};
      for (int i = 0; i < 500; ++i)
        {
          const double term = std::ldexp(static_cast<double>(engine() >> 11),
                                         static_cast<int>(engine() % 2040) - 1074);
          terms.insert(terms.end(), {term, -term});
        }
      std::shuffle(terms.begin(), terms.end(), engine);
      BOOST_TEST(exact_sum_of(terms) == rest);
    }
  BOOST_TEST(exact_sum_of({1., -HUGE_VAL}) == -HUGE_VAL);
  BOOST_TEST(std::isnan(exact_sum_of({HUGE_VAL, -HUGE_VAL})));
  BOOST_TEST(std::isnan(exact_sum_of({1., NAN})));
}

BOOST_AUTO_TEST_CASE(
  a_parabola_is_found_from_its_averages_in_every_cell_of_an_uneven_axis_or_radius)
{
  MeshSettings mesh;
  mesh.axes[0].upper = 1.;
  mesh.axes[0].cells = 6;
  mesh.jitter = 0.4;
  for (int i = 0; i < 3 * 6; ++i)
    {
      const int power = i / 6;
      const int cell = i % 6;
      const Axis axis(mesh, 0, false, power);
      const auto average = [&](const int c) {
        const auto integral = [&](const int n) {
          return (std::pow(axis.face(0, c + 1), n + power) - std::pow(axis.face(0, c), n + power)) /
                 (n + power);
        };
        return (3. * integral(3) - 2. * integral(2)) / integral(1);
      };

      const Parabola parabola(axis, 0, cell);
      const int middle = cell + parabola.middle();
      BOOST_TEST(middle == std::clamp(cell, 1, 4));
      const double distance = -0.3 * parabola.width();
      const double x = axis.centre(0, cell) + distance;
      const auto apply = [&](const Parabola::Weights &weights) {
        return weights(average(middle - 1), average(middle), average(middle + 1));
      };
      BOOST_CHECK_SMALL(average(middle) + apply(parabola.rise(distance)) - (3. * x - 2.) * x,
                        1e-13);
      BOOST_CHECK_SMALL(apply(parabola.slope(distance)) - (6. * x - 2.), 1e-12);
    }
}

BOOST_AUTO_TEST_CASE(the_estimate_sums_the_differences_that_would_follow)
{
  // The errors 64, 8 and 1 have these differences.
  const ErrorEstimate estimate = estimate_from({56., 7.});
  BOOST_TEST(estimate.csv() == "variable,L1,L1_order,L2,L2_order,Linf,Linf_order\nu,1,3,1,3,1,3\n");
  BOOST_TEST(estimate_from({112., 7.}).csv().find("\nu,1,4,") != std::string::npos);
  BOOST_TEST(says(estimate, "40 cells"));
  BOOST_TEST(!says(estimate, "The "));
}

BOOST_AUTO_TEST_CASE(differences_that_allow_no_sound_estimate_say_so)
{
  BOOST_TEST(says(estimate_from({1., 0.95}), "do not converge in u"));
  BOOST_TEST(estimate_from({1., 2.}).csv().find("\nu,,-1,") != std::string::npos);
  BOOST_TEST(says(estimate_from({0., 1.}), "do not converge in u"));
  BOOST_TEST(says(estimate_from({1.}), "no estimate"));
  BOOST_TEST(says(estimate_from({16., 8., 1.}), "not settled"));
  BOOST_TEST(says(estimate_from({1e-16, 2e-16}), "round-off"));
  BOOST_TEST(!says(estimate_from({1e-16, 2e-16}), "do not converge"));
}

BOOST_AUTO_TEST_SUITE_END()
