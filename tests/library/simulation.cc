#include "cases.h"

#include <fstream>
#include <sstream>

using namespace tercet;
using namespace testing;

namespace
{
  std::string final_checksum(const Settings &settings, MPI_Comm communicator)
  {
    Simulation simulation(settings, communicator);
    simulation.run();
    return simulation.checksum();
  }

  std::string installed_case(const std::string &name)
  {
    const char *prefix = std::getenv("TERCET_PREFIX");
    BOOST_REQUIRE(prefix != nullptr);
    return std::string(prefix) + "/share/tercet/prm/" + name;
  }

  /// u = x + 2y - 3t enters and leaves through prescribed sides. The scheme is exact for it.
  Settings moving_plane()
  {
    Settings settings = unit_box("advection", 2, 12, BoundaryKind::prescribed);
    settings.equation.velocity = {1., 1.};
    settings.scheme.reconstruction = "H3";
    settings.initial_state = [](const Point &x, double) { return x[0] + 2. * x[1]; };
    settings.boundary_state = [](const Point &x, double t) { return x[0] + 2. * x[1] - 3. * t; };
    return settings;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(simulation)

BOOST_AUTO_TEST_CASE(lambdas_give_the_bits_of_the_same_formulas_in_a_case_file)
{
  const std::string own = std::to_string(rank()) + "-of-" + std::to_string(int(sum_over_ranks(1.)));
  const CaseFile file(installed_case("examples/sod.prm"),
                      {"Output/Formats=none", "Output/Directory=output/sod-" + own});
  Simulation from_file(file, MPI_COMM_SELF);
  from_file.run();

  Settings settings = read_settings(file, MPI_COMM_SELF);
  settings.output.directory.clear();
  settings.initial_state = [jump = settings.exact_solution.position](const Point &x, double) {
    return x[0] < jump ? std::array{1., 0., 1.} : std::array{0.125, 0., 0.1};
  };
  BOOST_TEST(final_checksum(settings, MPI_COMM_WORLD) == from_file.checksum());
}

BOOST_AUTO_TEST_CASE(a_shape_from_a_file_gives_its_distance)
{
  const FieldFunction town = read_shape(installed_case("examples/buildings.stl"), MPI_COMM_WORLD);
  BOOST_TEST(town.evaluate({12., 1., 17.}, 0.) == 2.);
  BOOST_TEST(town.evaluate({12., 1., 14.}, 0.) == -1.);
  BOOST_CHECK_THROW(read_shape("none.stl", MPI_COMM_WORLD), InputError);
}

BOOST_AUTO_TEST_CASE(a_lambda_measures_the_state_and_its_derivatives)
{
  Settings settings = moving_plane();
  settings.output.directory = "output/measured-on-" + std::to_string(int(sum_over_ranks(1.)));
  settings.output.fields = {
    {"f", [](const Point &, double, const double *q) { return q[0] + 10. * q[1] + 100. * q[2]; }}};
  settings.output.probes = {{0.5, 0.25}};
  Simulation(settings, MPI_COMM_WORLD).run();

  std::ifstream file(settings.output.directory + "/probes.csv");
  std::string last;
  for (std::string line; std::getline(file, line);)
    last = line;
  BOOST_TEST(std::abs(std::stod(last.substr(last.rfind(',') + 1)) - 210.7) < 1e-10);

  settings.output.fields[0].name = "<f>";
  BOOST_CHECK_THROW(Simulation(settings, MPI_COMM_WORLD), InputError);
}

BOOST_AUTO_TEST_CASE(a_folder_with_a_variable_that_is_not_set_is_refused)
{
  Settings settings = moving_plane();
  settings.output.directory = "$TERCET_NOT_SET/x";
  BOOST_CHECK_THROW(Simulation(settings, MPI_COMM_WORLD), InputError);
}

BOOST_AUTO_TEST_CASE(cells_tile_the_domain_and_hold_the_exact_averages)
{
  Settings settings = moving_plane();
  settings.mesh.axes[0].map = [](const double x) { return x + x * x; };
  settings.refinement.levels = 1;
  settings.refinement.threshold = HUGE_VAL;
  settings.refinement.region = [](const Point &x, double) { return x[0] + x[1] < 0.3; };
  Simulation simulation(settings, MPI_COMM_WORLD);
  simulation.run();

  double volume = 0.;
  double count = 0.;
  double fine = 0.;
  simulation.read_cells([&](const Cell &cell, const std::vector<double> &u) {
    BOOST_TEST(std::abs(u.at(0) - (cell.centre[0] + 2. * cell.centre[1] - 0.3)) < 1e-13);
    volume += cell.volume;
    count += 1.;
    fine += cell.level;
  });
  BOOST_TEST(std::abs(sum_over_ranks(volume) - 2.) < 1e-13);
  BOOST_TEST(sum_over_ranks(count) == simulation.n_cells());
  BOOST_TEST(sum_over_ranks(fine) > 0.);
  BOOST_TEST(std::abs(simulation.integrals()[0] - 2. * (1. + 1. - 0.3)) < 1e-13);
}

BOOST_AUTO_TEST_CASE(steps_end_exactly_where_asked_and_only_go_forward)
{
  Simulation simulation(moving_plane(), MPI_COMM_WORLD);
  simulation.step(0.001);
  BOOST_TEST(simulation.time() == 0.001);
  BOOST_TEST(simulation.n_steps() == 1);
  BOOST_TEST(refuses<InputError>("not after", [&] { simulation.step(0.001); }));
  BOOST_TEST(refuses<InputError>("not after", [&] { simulation.step(NAN); }));
  simulation.run();
  BOOST_TEST(simulation.time() == 0.1);
  BOOST_TEST(refuses<InputError>("end time", [&] { simulation.step(); }));
  BOOST_TEST(refuses<InputError>("no errors", [&] { simulation.errors(); }));
}

BOOST_AUTO_TEST_CASE(a_changed_state_runs_as_if_it_had_been_the_initial_one)
{
  // Burgers' waves are as fast as u, so the steps must follow the change too.
  Settings settings = unit_box("burgers", 2, 16, BoundaryKind::periodic);
  settings.scheme.alpha = {0.};
  settings.initial_state = [](const Point &x, double) { return x[0] < 0.5 ? 4. : 1.; };
  const std::string expected = final_checksum(settings, MPI_COMM_WORLD);

  settings.initial_state = [](const Point &, double) { return 1.; };
  Simulation simulation(settings, MPI_COMM_WORLD);
  simulation.change_cells(
    [](const Cell &cell, std::vector<double> &u) { u[0] *= cell.centre[0] < 0.5 ? 4. : 1.; });
  simulation.run();
  BOOST_TEST(simulation.checksum() == expected);
}

BOOST_AUTO_TEST_CASE(a_steady_run_that_is_stepped_by_hand_warns_if_it_gives_up)
{
  Settings settings = unit_box("burgers", 1, 16, BoundaryKind::prescribed);
  settings.initial_state = [](const Point &x, double) { return 1. + x[0]; };
  settings.steady.tolerance = 1e-6;
  settings.steady.most_steps = 3;
  Simulation simulation(settings, MPI_COMM_WORLD);
  while (!simulation.at_end())
    simulation.step();
  BOOST_TEST(simulation.warnings().at(0).find("has not settled") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_steady_state_that_is_changed_settles_anew)
{
  Settings settings = unit_box("burgers", 1, 16, BoundaryKind::prescribed);
  settings.initial_state = [](const Point &, double) { return 1.; };
  settings.steady.tolerance = 1e-6;
  Simulation simulation(settings, MPI_COMM_WORLD);
  simulation.run();
  simulation.change_cells([](const Cell &, std::vector<double> &u) { u[0] = 2.; });
  simulation.run();
  simulation.read_cells(
    [](const Cell &, const std::vector<double> &u) { BOOST_TEST(std::abs(u[0] - 1.) < 1e-5); });
}

BOOST_AUTO_TEST_CASE(a_change_that_fails_in_one_cell_changes_none_and_throws_on_all_ranks)
{
  Simulation simulation(smooth_gas(12), MPI_COMM_WORLD);
  const std::string before = simulation.checksum();
  const auto spoil_last_cell = [&](const std::function<void(std::vector<double> &)> &spoil) {
    return [&simulation, spoil] {
      simulation.change_cells([&](const Cell &cell, std::vector<double> &q) {
        q[0] *= 2.;
        if (cell.centre[0] > 0.9 && cell.centre[1] > 0.9)
          spoil(q);
      });
    };
  };
  BOOST_TEST(refuses<InputError>("must be positive", spoil_last_cell([](auto &q) { q[3] = 0.; })));
  BOOST_TEST(refuses<InputError>("instead of 4", spoil_last_cell([](auto &q) { q.clear(); })));
  BOOST_TEST(refuses<RunError>("mine", spoil_last_cell([](auto &) { throw Error("mine"); })));
  BOOST_TEST(simulation.checksum() == before);
}

BOOST_AUTO_TEST_CASE(a_boundary_function_that_throws_on_one_rank_stops_all_at_a_sound_state)
{
  const auto fail_in_a_corner = [](const Point &x, const double t) {
    if (t > 0.05 && x[0] > 1. && x[1] > 0.9)
      throw std::out_of_range("the table ends");
  };
  Settings by_state = moving_plane();
  by_state.boundary_state = [&](const Point &x, double t) { return fail_in_a_corner(x, t), 0.; };
  Settings by_choice = moving_plane();
  by_choice.boundaries[1].kind.reset();
  by_choice.boundaries[1].choice = [&](const Point &x, const double t) {
    return fail_in_a_corner(x, t), BoundaryKind::outflow;
  };

  for (const Settings &settings : {by_state, by_choice})
    {
      Simulation simulation(settings, MPI_COMM_WORLD);
      BOOST_TEST(refuses<RunError>("the table ends", [&] { simulation.run(); }));
      BOOST_TEST((simulation.time() > 0. && simulation.time() <= 0.05));
    }
}

BOOST_AUTO_TEST_CASE(bad_input_throws_and_names_its_cause)
{
  const auto set_up = [](const auto &input, MPI_Comm communicator = MPI_COMM_WORLD) {
    return [=] { const Simulation simulation(input, communicator); };
  };
  Settings too_few = smooth_gas(8);
  too_few.initial_state = [](const Point &, double) { return std::array{1., 0., 1.}; };
  BOOST_TEST(refuses<InputError>("Return rho, u, v, p", set_up(too_few)));
  BOOST_TEST(refuses<InputError>("Dimension", set_up(Settings())));
  BOOST_TEST(refuses<InputError>("nowhere.prm", set_up(CaseFile("nowhere.prm"))));
  BOOST_TEST(refuses<InputError>("MPI_COMM_NULL", set_up(smooth_gas(8), MPI_COMM_NULL)));
}

BOOST_AUTO_TEST_CASE(settings_with_lambdas_stop_early_and_resume_to_the_same_bits)
{
  Settings settings = smooth_gas(12);
  const std::string unbroken = final_checksum(settings, MPI_COMM_WORLD);
  settings.output.directory = "output/resumed-on-" + std::to_string(int(sum_over_ranks(1.)));
  settings.checkpoint.stop_after_steps = 2;
  SimulationOptions options;
  options.overwrite = true;
  {
    Simulation first(settings, MPI_COMM_WORLD, options);
    first.run();
    BOOST_TEST((first.stopped_early() && !first.at_end()));
  }

  std::swap(options.overwrite, options.resume);
  Simulation second(settings, MPI_COMM_WORLD, options);
  BOOST_TEST(second.n_steps() == 2);
  second.run();
  BOOST_TEST(second.checksum() == unbroken);
}

BOOST_AUTO_TEST_CASE(a_later_simulation_takes_over_the_folder_of_one_that_still_lives)
{
  Settings settings = smooth_gas(8);
  settings.output.directory = "output/taken-on-" + std::to_string(int(sum_over_ranks(1.)));
  Simulation earlier(settings, MPI_COMM_WORLD);
  Simulation later(settings, MPI_COMM_WORLD);
  BOOST_TEST(refuses<RunError>("has taken over", [&] { earlier.run(); }));
  later.run();
  later = Simulation(settings, MPI_COMM_WORLD);
  later.run();

  // The folder is still locked, and other processes cannot take it over.
  if (rank() > 0)
    BOOST_TEST(refuses<InputError>("in use", [&] { Simulation(settings, MPI_COMM_SELF); }));
  MPI_Barrier(MPI_COMM_WORLD);
}

BOOST_AUTO_TEST_CASE(only_the_first_rank_writes_to_the_log)
{
  std::ostringstream log;
  SimulationOptions options;
  options.log = &log;
  Simulation(smooth_gas(8), MPI_COMM_WORLD, options).run();
  BOOST_TEST((log.str().find("t = 0.1 in") != std::string::npos) == (rank() == 0));
}

BOOST_AUTO_TEST_CASE(two_simulations_on_split_communicators_run_side_by_side)
{
  Settings adaptive = smooth_gas(16);
  adaptive.refinement.levels = 1;
  adaptive.refinement.region = [](const Point &x, double t) { return x[0] < 5. * t; };
  const Settings settings = rank() % 2 == 0 ? adaptive : moving_plane();

  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank() % 2, 0, &half);
  Simulation simulation(settings, half);
  MPI_Comm_free(&half);
  while (sum_over_ranks(simulation.at_end() ? 0. : 1.) > 0.)
    if (!simulation.at_end())
      simulation.step();
  BOOST_TEST(simulation.checksum() == final_checksum(settings, MPI_COMM_SELF));
}

BOOST_AUTO_TEST_CASE(a_receive_of_the_user_catches_none_of_the_simulations_messages)
{
  std::vector<char> buffer(1 << 16);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Irecv(
    buffer.data(), 1 << 16, MPI_CHAR, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
  Simulation(smooth_gas(12), MPI_COMM_WORLD).run();
  int has_arrived = 0;
  MPI_Test(&request, &has_arrived, MPI_STATUS_IGNORE);
  BOOST_REQUIRE(has_arrived == 0);
  MPI_Cancel(&request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
}

BOOST_AUTO_TEST_CASE(a_step_that_stops_a_rounding_short_of_a_frame_writes_it)
{
  Settings settings = moving_plane();
  settings.end_time = 0.5;
  settings.output.interval = 0.1;
  settings.output.csv = true;
  settings.output.directory = "output/frames-" + std::to_string(int(sum_over_ranks(1.)));
  Simulation simulation(settings, MPI_COMM_WORLD);
  while (simulation.time() < 0.3) // 3 * 0.1 is more.
    simulation.step(0.3);
  simulation.run();
  BOOST_TEST(std::ifstream(settings.output.directory + "/solution-0005.csv").good());
}

BOOST_AUTO_TEST_CASE(whatever_one_rank_throws_reaches_all)
{
  Simulation simulation(moving_plane(), MPI_COMM_WORLD);
  BOOST_TEST(refuses<RunError>("no std::exception", [&] {
    simulation.change_cells([](const Cell &cell, std::vector<double> &) {
      if (cell.centre[0] + cell.centre[1] < 0.1)
        throw 1;
    });
  }));
}

BOOST_AUTO_TEST_SUITE_END()
