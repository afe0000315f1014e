#include <tercet/dg0_view.h>

#include "cases.h"

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/time_stepping.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_interpolate.h>
#include <deal.II/numerics/vector_tools_mean_value.h>

#include <sstream>

using namespace testing;
using tercet::BoundaryKind, tercet::DG0View, tercet::InputError, tercet::Point, tercet::Settings,
  tercet::Simulation;
using Vector = DG0View<2>::Vector;

namespace
{
  /// Stretches the unit box to a volume of 2, and refines it around a point that moves along x.
  Settings adapted(Settings settings, const int levels)
  {
    settings.mesh.axes[1].map = [](const double y) { return y + y * y; };
    settings.refinement.levels = levels;
    settings.refinement.threshold = HUGE_VAL;
    settings.refinement.interval = 2;
    settings.refinement.region = [](const Point &x, const double t) {
      return std::hypot(x[0] - 0.1 - 8. * t, x[1] - 0.2, x[2]) < 0.12;
    };
    return settings;
  }

  double plane(const Point &x, const double t)
  {
    return x[0] + 2. * x[1] + 4. * x[2] - 3. * t;
  }

  /// The averages of a plane are its values at the centres, and L is its rate of change.
  Settings moving_plane(const int dim)
  {
    Settings settings = unit_box("advection", dim, dim == 2 ? 16 : 12, BoundaryKind::prescribed);
    settings.equation.velocity = {1., 1.};
    settings.scheme.reconstruction = "H3";
    settings.initial_state = plane;
    return adapted(settings, dim == 2 ? 2 : 1);
  }

  template <int dim>
  Vector interpolated_plane(const DG0View<dim> &view, const double t)
  {
    const dealii::ScalarFunctionFromFunctionObject<dim> function([t](const dealii::Point<dim> &x) {
      return plane({x[0], x[1], dim == 3 ? x[dim - 1] : 0.}, t);
    });
    Vector values(view.dof_handler().locally_owned_dofs(), MPI_COMM_WORLD);
    dealii::VectorTools::interpolate(view.dof_handler(), function, values);
    return values;
  }

  Vector ghosted_state(DG0View<2> &view)
  {
    Vector state(view.dof_handler().locally_owned_dofs(),
                 dealii::DoFTools::extract_locally_relevant_dofs(view.dof_handler()),
                 MPI_COMM_WORLD);
    view.get_state(state);
    return state;
  }

  double distance(Vector a, const Vector &b)
  {
    a -= b;
    return a.linfty_norm();
  }

  template <int dim>
  void check_that_the_view_follows_a_plane()
  {
    Simulation simulation(moving_plane(dim), MPI_COMM_WORLD);
    DG0View<dim> view(simulation);
    BOOST_TEST(view.triangulation().has_hanging_nodes());
    Vector state;
    int n_updates = 0;
    while (!simulation.at_end())
      {
        simulation.step();
        if (!view.update())
          continue;
        ++n_updates;
        view.get_state(state);
        BOOST_TEST(view.triangulation().n_global_active_cells() == simulation.n_cells());
        BOOST_TEST(distance(state, interpolated_plane(view, simulation.time())) < 1e-12);
      }
    BOOST_TEST(n_updates >= 2);

    Vector rate = interpolated_plane(view, 7.);
    view.apply(rate, rate, 7.);
    rate.add(3.);
    BOOST_TEST(rate.linfty_norm() < 1e-10);
  }

  /// The integral of each component over the rectangles that DataOut makes.
  struct PatchIntegrals : dealii::DataOut<2>
  {
    double of(const unsigned int component) const
    {
      double sum = 0.;
      for (const auto &patch : get_patches())
        {
          const auto diagonal = patch.vertices[3] - patch.vertices[0];
          sum += diagonal[0] * diagonal[1] * patch.data(component, 0);
        }
      return sum_over_ranks(sum);
    }
  };
} // namespace

BOOST_AUTO_TEST_SUITE(dg0)

BOOST_AUTO_TEST_CASE(deal_iis_runge_kutta_on_the_operator_matches_the_solver_to_round_off)
{
  Settings settings = adapted(smooth_gas(16), 1);
  settings.refinement.interval = 1000;
  settings.equation.gravity = {0., -1.};
  settings.scheme.variant = tercet::SchemeVariant::paper; // Its method is one that deal.II has.
  Simulation simulation(settings, MPI_COMM_WORLD);
  DG0View<2> view(simulation);
  Vector own;
  view.get_state(own);
  const Vector initial = own;

  dealii::TimeStepping::ExplicitRungeKutta<Vector> method(dealii::TimeStepping::SSP_THIRD_ORDER);
  const auto rate = [&](const double t, const Vector &u) {
    Vector result;
    view.apply(result, u, t);
    return result;
  };
  while (!simulation.at_end())
    {
      const double t = simulation.time();
      simulation.step();
      method.evolve_one_time_step(rate, t, simulation.time() - t, own);
    }

  Vector solvers;
  view.get_state(solvers);
  BOOST_TEST(distance(own, solvers) < 1e-13);
  BOOST_TEST(distance(own, initial) > 0.1);

  Simulation undisturbed(settings, MPI_COMM_WORLD);
  undisturbed.run();
  BOOST_TEST(simulation.checksum() == undisturbed.checksum());
}

BOOST_AUTO_TEST_CASE(each_value_lies_in_its_own_cell_through_regrids_in_2d)
{
  check_that_the_view_follows_a_plane<2>();
}

BOOST_AUTO_TEST_CASE(each_value_lies_in_its_own_cell_through_regrids_in_3d)
{
  check_that_the_view_follows_a_plane<3>();
}

BOOST_AUTO_TEST_CASE(transfer_there_and_back_keeps_every_bit)
{
  Simulation simulation(adapted(smooth_gas(16), 2), MPI_COMM_WORLD);
  DG0View<2> view(simulation);
  simulation.run();
  BOOST_TEST(view.update());
  BOOST_TEST(!view.update());

  const std::string before = simulation.checksum();
  const Vector state = ghosted_state(view);
  simulation.change_cells([](const tercet::Cell &, auto &q) { q = {1., 0., 0., 1.}; });
  BOOST_TEST(simulation.checksum() != before);
  view.set_state(state);
  BOOST_TEST(simulation.checksum() == before);
}

BOOST_AUTO_TEST_CASE(vector_tools_and_data_out_find_the_simulations_integrals)
{
  Simulation simulation(adapted(smooth_gas(16), 2), MPI_COMM_WORLD);
  simulation.run();
  DG0View<2> view(simulation);
  const Vector state = ghosted_state(view);

  PatchIntegrals out;
  out.add_data_vector(view.dof_handler(), state, simulation.conserved_names());
  out.build_patches();
  std::ostringstream vtu;
  out.write_vtu(vtu);
  BOOST_TEST(vtu.str().find("momentum_y") != std::string::npos);

  const std::vector<double> integrals = simulation.integrals();
  for (unsigned int c = 0; c < 4; ++c)
    {
      const double mean =
        dealii::VectorTools::compute_mean_value(view.dof_handler(), dealii::QGauss<2>(1), state, c);
      BOOST_TEST(std::abs(2. * mean / integrals[c] - 1.) < 1e-12);
      BOOST_TEST(std::abs(out.of(c) / integrals[c] - 1.) < 1e-7); // Patches hold floats.
    }
}

BOOST_AUTO_TEST_CASE(sides_keep_their_numbers_and_their_periodicity)
{
  Settings settings = adapted(smooth_gas(16), 1);
  settings.boundaries[2].kind = settings.boundaries[3].kind = BoundaryKind::wall;
  Simulation simulation(settings, MPI_COMM_WORLD);
  const DG0View<2> view(simulation);
  for (const auto &cell : view.triangulation().active_cell_iterators())
    for (unsigned int f = 0; f < 4; ++f)
      if (cell->is_locally_owned() && cell->at_boundary(f))
        BOOST_TEST(
          (cell->face(f)->boundary_id() == f && cell->has_periodic_neighbor(f) == (f < 2)));
}

BOOST_AUTO_TEST_CASE(ranks_without_a_block_share_in_a_view_that_outlives_its_simulation)
{
  auto simulation = std::make_unique<Simulation>(smooth_gas(4), MPI_COMM_WORLD);
  DG0View<2> view(*simulation);
  simulation.reset();
  Vector rate;
  view.get_state(rate);
  view.apply(rate, rate, 0.);
  BOOST_TEST(rate.locally_owned_size() > 0U);
  BOOST_TEST(rate.linfty_norm() > 0.1);
  BOOST_TEST(std::abs(rate.mean_value()) < 1e-14);
}

BOOST_AUTO_TEST_CASE(outdated_views_and_unfit_vectors_are_refused)
{
  Simulation simulation(adapted(smooth_gas(16), 1), MPI_COMM_WORLD);
  BOOST_TEST(refuses<InputError>("in 2D", [&] { const DG0View<3> view(simulation); }));
  DG0View<2> view(simulation);
  Vector state;
  BOOST_TEST(refuses<InputError>("not laid out", [&] { view.set_state(state); }));
  view.get_state(state);
  BOOST_TEST(refuses<InputError>("t = -1", [&] { view.apply(state, state, -1.); }));
  state *= -1.;
  BOOST_TEST(refuses<InputError>("must be positive", [&] { view.set_state(state); }));
  BOOST_TEST(refuses<InputError>("must be positive", [&] { view.apply(state, state, 0.); }));
  simulation.run();
  BOOST_TEST(refuses<InputError>("update()", [&] { view.get_state(state); }));
}

BOOST_AUTO_TEST_SUITE_END()
