// u_t + a · grad u = nu Δu. Tercet transports, and Trilinos diffuses on the DG0 view.

#include <tercet/base/mpi_scope.h>
#include <tercet/dg0_view.h>
#include <tercet/parameters.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <cstdio>

namespace Trilinos = dealii::TrilinosWrappers;
using Dof = dealii::types::global_dof_index;

// The program's own keys, and Tercet's in the subsection Transport.
struct Parameters
{
  double nu = 0.;
  double tolerance = 1e-11;
  int n_steps = 16;
  int n_meshes = 1;
  tercet::Settings transport;

  explicit Parameters(const std::string &path)
  {
    namespace Patterns = dealii::Patterns;
    dealii::ParameterHandler handler;
    handler.enter_subsection("Diffusion");
    handler.add_parameter("Diffusivity", nu, "Formulas know it as nu.", Patterns::Double(0.));
    handler.add_parameter("Tolerance", tolerance, "On the residual.", Patterns::Double(0.));
    handler.leave_subsection();
    handler.enter_subsection("Study");
    handler.add_parameter("Steps", n_steps, "On the first mesh.", Patterns::Integer(1));
    handler.add_parameter("Meshes", n_meshes, "Each halves the cells.", Patterns::Integer(1));
    handler.leave_subsection();
    handler.enter_subsection("Transport");
    tercet::declare_parameters(handler);
    handler.leave_subsection();

    handler.parse_input(path);

    const std::string definition = "nu = " + handler.get({"Diffusion"}, "Diffusivity") + "; ";
    handler.enter_subsection("Transport");
    handler.set("Definitions", definition + handler.get("Definitions"));
    transport = tercet::read_settings(handler, MPI_COMM_WORLD);
    transport.name = "advection-diffusion";
  }

  // Halves the cells and the steps, and keeps the blocks and the times of the regrids.
  void refine()
  {
    n_steps *= 2;
    transport.refinement.interval *= 2;
    for (int d = 0; d < 2; ++d)
      {
        transport.mesh.axes[d].cells *= 2;
        transport.mesh.axes[d].cells_per_block *= 2;
      }
  }
};

// The flux through a face is its conductance times the jump of u across it: from the cell of the
// first DoF to the mean of the one or two others. That mean lies straight across a hanging face.
struct Face
{
  std::vector<Dof> dofs;
  double conductance;

  double weight(const std::size_t i) const { return i == 0 ? -1. : 1. / double(dofs.size() - 1); }
};

Dof dof_of(const dealii::DoFHandler<2>::cell_iterator &cell)
{
  return cell->dof_index(0);
}

// Every inner face once: from its coarser cell, or else from the lower one.
std::vector<Face> faces_of(const dealii::DoFHandler<2> &dof_handler, const double nu)
{
  std::vector<Face> faces;
  for (const auto &cell : dof_handler.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      {
        if (!cell->is_locally_owned() || cell->at_boundary(f) || cell->neighbor_is_coarser(f))
          continue;
        std::vector<dealii::DoFHandler<2>::cell_iterator> across;
        if (cell->face(f)->has_children())
          across = {cell->neighbor_child_on_subface(f, 0), cell->neighbor_child_on_subface(f, 1)};
        else if (f % 2 == 1)
          across = {cell->neighbor(f)};
        else
          continue;

        const double distance = std::abs((across[0]->center() - cell->center())[f / 2]);
        faces.push_back({{dof_of(cell)}, nu * cell->face(f)->measure() / distance});
        for (const auto &neighbour : across)
          faces.back().dofs.push_back(dof_of(neighbour));
      }
  return faces;
}

// Crank–Nicolson steps of one length on one mesh: (M + dt/2 K) middle = M u, and u ← 2 middle − u.
class Diffusion
{
public:
  Diffusion(const dealii::DoFHandler<2> &dof_handler, const Parameters &parameters, const double dt)
    : tolerance(parameters.tolerance)
    , volumes(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD)
  {
    const std::vector<Face> faces = faces_of(dof_handler, parameters.nu);
    Trilinos::SparsityPattern pattern(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    for (const Face &face : faces)
      for (const Dof row : face.dofs)
        pattern.add_entries(row, face.dofs.begin(), face.dofs.end());
    pattern.compress();
    matrix.reinit(pattern);

    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          volumes[dof_of(cell)] = cell->measure();
          matrix.add(dof_of(cell), dof_of(cell), cell->measure());
        }
    for (const Face &face : faces)
      for (std::size_t i = 0; i < face.dofs.size(); ++i)
        for (std::size_t j = 0; j < face.dofs.size(); ++j)
          matrix.add(face.dofs[i],
                     face.dofs[j],
                     0.5 * dt * face.conductance * face.weight(i) * face.weight(j));
    volumes.compress(dealii::VectorOperation::insert);
    matrix.compress(dealii::VectorOperation::add);
    amg.initialize(matrix);
  }

  void step(Trilinos::MPI::Vector &u) const
  {
    Trilinos::MPI::Vector middle = u;
    Trilinos::MPI::Vector right_side = u;
    right_side.scale(volumes);
    dealii::SolverControl control(100, tolerance * right_side.l2_norm());
    dealii::SolverCG<Trilinos::MPI::Vector>(control).solve(matrix, middle, right_side, amg);
    u.sadd(-1., 2., middle);
  }

private:
  double tolerance;
  Trilinos::MPI::Vector volumes;
  Trilinos::SparseMatrix matrix;
  Trilinos::PreconditionAMG amg;
};

// Strang's splitting: half a step of transport, a whole one of diffusion, and the other half.
tercet::ErrorNorms solve(const Parameters &parameters)
{
  tercet::Settings settings = parameters.transport;
  settings.output.directory += "/cells-" + std::to_string(settings.mesh.axes[0].cells);
  tercet::Simulation simulation(settings, MPI_COMM_WORLD);
  const auto transport_until = [&](const double t) {
    while (simulation.time() < t)
      simulation.step(t);
  };

  const double dt = settings.end_time / parameters.n_steps;
  tercet::DG0View<2> view(simulation);
  auto diffusion = std::make_unique<Diffusion>(view.dof_handler(), parameters, dt);
  Trilinos::MPI::Vector u;

  for (int step = 0; step < parameters.n_steps; ++step)
    {
      transport_until((step + 0.5) * dt);
      if (view.update())
        diffusion = std::make_unique<Diffusion>(view.dof_handler(), parameters, dt);
      view.get_state(u);
      diffusion->step(u);
      view.set_state(u);
    }
  simulation.run();
  return simulation.errors()[0];
}

int main(int argc, char **argv)
{
  const tercet::MpiScope mpi(argc, argv);
  try
    {
      if (argc != 2)
        throw std::invalid_argument("Name one parameter file, such as hump.prm.");
      Parameters parameters(argv[1]);
      const bool prints = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
      if (prints)
        std::printf("%6s %10s %10s\n", "cells", "L1", "Linf");
      for (int mesh = 0; mesh < parameters.n_meshes; ++mesh, parameters.refine())
        {
          const int cells = parameters.transport.mesh.axes[0].cells;
          const tercet::ErrorNorms error = solve(parameters);
          if (prints)
            std::printf("%6d %10.3e %10.3e\n", cells, error.l1, error.linf);
        }
    }
  catch (const std::exception &error)
    {
      std::fprintf(stderr, "%s\n", error.what());
      return 1;
    }
}
