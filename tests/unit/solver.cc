#include <tercet/base/errors.h>
#include <tercet/equations/built_in.h>
#include <tercet/solver/checksum.h>
#include <tercet/solver/solver.h>

#include "box_settings.h"
#include "random_numbers.h"

#include <boost/test/unit_test.hpp>

using namespace tercet;
using namespace tercet::internal;

namespace solver
{
  std::uint64_t checksum_after_steps(const Settings &settings)
  {
    Solver solver(settings, built_in_catalogue(), Communicator(MPI_COMM_SELF));
    solver.start();
    for (int step = 0; step < 3; ++step)
      solver.step();
    return checksum(solver.problem(), solver.state());
  }
} // namespace solver

BOOST_AUTO_TEST_SUITE(solver)

BOOST_AUTO_TEST_CASE(scalars_and_packs_agree_in_every_bit)
{
  const Vocabulary vocabulary = built_in_vocabulary();
  for (const EquationInfo &equation : vocabulary.equations)
    for (std::size_t trial = 0; trial < 2 * vocabulary.reconstructions.size() &&
                                !equation.primitive.empty() && !equation.has_bed;
         ++trial)
      {
        const std::size_t i = trial / 2;
        Settings settings = box_settings(equation.name, equation.dimension, 4);
        settings.mesh.axes[0].cells = 19;
        settings.mesh.jitter = trial % 3 == 0 ? 0.3 : 0.;
        settings.equation.velocity = {1., -0.5, 0.3};
        settings.scheme.reconstruction = vocabulary.reconstructions[i];
        if (trial % 2 == 1 && settings.scheme.reconstruction != "MP5")
          settings.scheme.alpha = {20.};
        settings.scheme.flux = equation.fluxes[i % equation.fluxes.size()];
        settings.initial_state.evaluate =
          [n = equation.primitive.size()](const Point &x, double, double *w) {
            for (std::size_t c = 0; c < n; ++c)
              w[c] = std::sin(7. * x[0] + 3. * x[1] - 5. * x[2] + double(c)) +
                     (x[0] + x[1] > 0.7 ? 1.01 : 3.);
          };
        const std::uint64_t with_packs = checksum_after_steps(settings);
        settings.scheme.vectorize = false;
        BOOST_TEST_CONTEXT(equation.name << " " << equation.dimension << "D "
                                         << settings.scheme.reconstruction << ", "
                                         << variant_name(settings.scheme))
        {
          BOOST_CHECK_EQUAL(checksum_after_steps(settings), with_packs);
        }
      }
}

BOOST_AUTO_TEST_CASE(lambdas_state_a_law_and_their_failures_are_named)
{
  // u_t + (a u)_x = -u with a = 2, whose integral decays as exp(-t).
  Settings settings = box_settings("formulas", 1, 32);
  const LawFunction speed = {[](const Point &, double, const double *) { return 2.; }, false};
  settings.equation.variables = {"u"};
  settings.equation.speeds[0] = {speed, speed};
  settings.equation.flux[0]["u"] = [](const Point &, double, const double *u) { return 2. * *u; };
  settings.source["u"] = [](const Point &, const double t, const double *u) {
    return t < 0.5 ? -*u : throw std::runtime_error("too late");
  };
  settings.initial_state = [](const Point &x, double) { return 1. + std::sin(2. * M_PI * x[0]); };

  Solver solver(settings, built_in_catalogue(), Communicator(MPI_COMM_SELF));
  solver.start();
  const auto run = [&] {
    while (!solver.at_end())
      solver.step();
  };
  BOOST_CHECK_EXCEPTION(run(), RunError, [](const RunError &error) {
    return std::string(error.what()).find("Its function failed: too late") != std::string::npos;
  });
  BOOST_CHECK_CLOSE_FRACTION(solver.statistics().integrals[0], std::exp(-0.5), 1e-3);
}

BOOST_AUTO_TEST_CASE(riemann_data_over_twelve_decades_stay_positive_and_conservative)
{
  RandomNumbers random(5);
  long long repaired = 0;
#ifdef __SANITIZE_ADDRESS__ // Each trial takes fifty times as long there.
  constexpr int n_trials = 60;
#else
  constexpr int n_trials = 240;
#endif
  for (int trial = 0; trial < n_trials; ++trial)
    {
      const int dim = trial % 6 == 0 ? 2 : 1;
      std::array<std::array<double, 3>, 2> sides{};
      for (auto &[rho, u, p] : sides)
        {
          rho = random.decades(-6, 6);
          p = random.decades(-6, 6);
          u = std::sqrt(p / rho) * random.between(-1, 1) * random.decades(-1, 3);
        }
      Settings settings = box_settings("euler", dim, 16);
      settings.end_time =
        0.2 / std::sqrt(std::min(sides[0][2] / sides[0][0], sides[1][2] / sides[1][0]));
      settings.refinement.levels = trial % 4 == 0 ? 1 : 0;
      settings.scheme.variant = trial % 5 == 0 ? SchemeVariant::paper : SchemeVariant::local;
      settings.scheme.reconstruction = trial % 5 == 1 ? "MP5" : "H3Lc";
      for (int d = 0; d < dim; ++d)
        settings.mesh.axes[d].cells_per_block = 4;
      settings.initial_state.evaluate = [&](const Point &x, double, double *w) {
        const auto &[rho, u, p] = sides[x[0] + 0.4 * x[1] < 0.6 ? 0 : 1];
        w[2] = 0.;
        w[0] = rho;
        w[1] = u;
        w[dim + 1] = p;
      };

      Solver solver(settings, built_in_catalogue(), Communicator(MPI_COMM_SELF));
      solver.start();
      while (!solver.at_end() && solver.progress().step < 40)
        solver.step();
      const Statistics &statistics = solver.statistics();
      const std::vector<double> &initial = solver.progress().initial_integrals;
      BOOST_REQUIRE(statistics.min.front() > 0. && statistics.min.back() > 0.);
      BOOST_REQUIRE_CLOSE_FRACTION(statistics.integrals.front(), initial.front(), 1e-12);
      BOOST_REQUIRE_CLOSE_FRACTION(statistics.integrals.back(), initial.back(), 1e-12);
      BOOST_REQUIRE_SMALL(statistics.integrals[1] - initial[1],
                          1e-12 * std::sqrt(initial.front() * initial.back()));
      repaired += solver.progress().repaired_cells;
    }
  BOOST_CHECK_GT(repaired, 0);
}

BOOST_AUTO_TEST_CASE(axes_are_symmetric_and_agree_between_levels)
{
  MeshSettings mesh;
  mesh.axes[0].lower = -0.7;
  mesh.axes[0].upper = 0.7;
  mesh.axes[0].cells = 13;
  for (const bool is_mapped : {false, true})
    {
      if (is_mapped)
        mesh.axes[0].map = [](const double x) { return x + x * x * x; };
      const Axis axis(mesh, 0, false);
      for (int i = -2; i <= 28; ++i)
        BOOST_REQUIRE_EQUAL(axis.face(1, i), -axis.face(1, 26 - i));
      for (int i = 0; i <= 13; ++i)
        BOOST_REQUIRE_EQUAL(axis.face(3, 8 * i), axis.face(0, i));
    }
}

BOOST_AUTO_TEST_CASE(jitter_depends_on_the_seed_and_keeps_within_its_share)
{
  Settings settings = box_settings("burgers", 2, 100);
  settings.mesh.jitter = 0.4;
  const Axis x(settings.mesh, 0, false);
  double largest = 0.;
  for (int i = 0; i <= 100; ++i)
    largest = std::max(largest, std::abs(100. * x.face(0, i) - i));
  BOOST_CHECK(largest > 0.35 && largest <= 0.4);
  BOOST_CHECK(x.lower() == 0. && x.upper() == 1.);
  BOOST_CHECK_NE(x.face(0, 50), Axis(settings.mesh, 1, false).face(0, 50));
  settings.mesh.seed = 2;
  BOOST_CHECK_NE(x.face(0, 50), Axis(settings.mesh, 0, false).face(0, 50));
}

BOOST_AUTO_TEST_SUITE_END()
