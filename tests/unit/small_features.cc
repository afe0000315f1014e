#include <tercet/checks/missed_features.h>
#include <tercet/equations/built_in.h>
#include <tercet/formulas/bounds.h>
#include <tercet/formulas/scope.h>
#include <tercet/solver/solver.h>

#include "box_settings.h"
#include "random_numbers.h"

#include <boost/test/unit_test.hpp>

using namespace tercet;
using namespace tercet::internal;

namespace small_features
{
  /// A closed box with a gas of density 1, and of 1001 in a ball around (0.52, 0.27, 0.52).
  Settings box_with_ball(const int dimension, const double radius)
  {
    Settings settings = box_settings("euler", dimension, 8);
    for (int side = 0; side < 2 * dimension; ++side)
      settings.boundaries[side].kind = BoundaryKind::wall;
    settings.initial_state.evaluate = [=](const Point &x, double, double *w) {
      const double r = std::hypot(x[0] - 0.52, x[1] - 0.27, dimension == 3 ? x[2] - 0.52 : 0.);
      std::fill_n(w, dimension + 1, 0.);
      w[0] = r < radius ? 1001. : 1.;
      w[dimension + 1] = 1.;
    };
    return settings;
  }
} // namespace small_features

BOOST_AUTO_TEST_SUITE(small_features)

BOOST_AUTO_TEST_CASE(bounds_enclose_every_value)
{
  std::vector<std::string> texts = {"x*y - x/y",
                                    "(x - y)^2 + x^3",
                                    "abs(x)^y",
                                    "x^4 - y^-2",
                                    "atan2(y, x)",
                                    "min(x, y) + max(x, -y)",
                                    "if(x < y && y <= 1, x, -y)",
                                    "x > 0 || floor(y) == 1",
                                    "x & y | x > 2"};
  for (const auto &[name, function] : library())
    if (function.n_arguments == 1)
      texts.push_back(name + "(x + y)");

  RandomNumbers random(1);
  const Scope scope(2);
  for (const std::string &text : texts)
    {
      const std::vector<Formula> formulas = {scope.field(text)};
      FormulaBounds bounds(formulas);
      Evaluator evaluate(formulas);
      int n_outside = 0;
      for (int trial = 0; trial < 300; ++trial)
        {
          const Point lower = {random.between(-4., 3.), random.between(-4., 3.), 0.};
          const Point upper = {
            lower[0] + random.decades(-2., 1.), lower[1] + random.decades(-2., 1.), 0.};
          bounds.enclose(lower, upper, 0., false);
          for (int i = 0; i < 20; ++i)
            {
              double value = 0.;
              evaluate({random.between(lower[0], upper[0]), random.between(lower[1], upper[1]), 0.},
                       0.,
                       nullptr,
                       &value);
              n_outside += value < bounds[0].range.least || value > bounds[0].range.greatest;
            }
        }
      BOOST_TEST(n_outside == 0, text << " leaves its bounds");
    }
}

BOOST_AUTO_TEST_CASE(bounds_show_the_axes_across_which_a_formula_jumps)
{
  const Scope scope(2);
  FormulaBounds bounds({scope.field("sin(x) + (y < 0.5)"),
                        scope.field("floor(3*x) + y"),
                        scope.field("if(x < 2, exp(y), y < 0.5)")});
  bounds.enclose({0., 0., 0.}, {1., 1., 0.}, 0., false);
  BOOST_TEST(bounds[0].jumps == 2U);
  BOOST_TEST(bounds[1].jumps == 1U);
  BOOST_TEST(bounds[2].jumps == 0U);
  BOOST_TEST(bounds[2].axes == 2U);
}

BOOST_AUTO_TEST_CASE(a_charge_on_a_solid_has_its_mass_also_from_a_lambda)
{
  constexpr double radius = 0.1;
  for (const int dimension : {2, 3})
    {
      Settings settings = box_with_ball(dimension, radius);
      settings.solid.shape = {[](const Point &x, double) { return x[1] - 0.27; }, false};
      Solver solver(settings, built_in_catalogue(), Communicator(MPI_COMM_SELF));
      solver.start();
      const double half = M_PI * std::pow(radius, dimension) * (dimension == 2 ? 1. / 2. : 2. / 3.);
      BOOST_TEST(solver.statistics().integrals[0] - 0.73 == 1000. * half,
                 boost::test_tools::tolerance(0.01));
    }
}

BOOST_AUTO_TEST_CASE(a_feature_of_a_lambda_that_the_cells_miss_is_found)
{
  for (const double radius : {0.004, 0.1})
    {
      Solver solver(box_with_ball(2, radius), built_in_catalogue(), Communicator(MPI_COMM_SELF));
      solver.start();
      BOOST_TEST(missed_feature(solver.problem(), solver.state_with_ghosts()).empty() ==
                 (radius == 0.1));
    }
}

BOOST_AUTO_TEST_SUITE_END()
