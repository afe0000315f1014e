#include <tercet/base/boundary_kinds.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/checks/averaged_pressure.h>
#include <tercet/checks/interface_checks.h>
#include <tercet/checks/missed_features.h>
#include <tercet/checks/resolution_warnings.h>
#include <tercet/checks/shape_checks.h>
#include <tercet/checks/solid_checks.h>
#include <tercet/checks/source_resolution.h>
#include <tercet/checks/speed_check.h>
#include <tercet/driver/log.h>
#include <tercet/driver/notes.h>
#include <tercet/driver/steady_doubts.h>
#include <tercet/mesh/block_size.h>
#include <tercet/problem/alpha.h>

namespace tercet::internal
{
  namespace
  {
    std::string note(const std::string &text)
    {
      return log_line("Note", text);
    }

    std::string on_alpha(const Solver &solver)
    {
      if (is_local(solver.settings().scheme))
        return "";
      const std::vector<std::string> unlimited =
        unlimited_variables(solver.problem(), solver.progress().alpha, solver.state());
      if (unlimited.empty() || solver.settings().scheme.reconstruction.rfind("H3Lc", 0) != 0)
        return "";
      return note("Alpha is so large for this mesh that jumps in " + alternatives(unlimited) +
                  " may go unlimited.\nIf the flow has or forms any, use more cells or set a "
                  "lower Scheme/Alpha.");
    }

    std::string on_ranks(const BlockMesh &mesh)
    {
      if (mesh.n_global_blocks() >= mesh.communicator().size())
        return "";
      return note("There are more ranks than blocks, so some have no work.\n"
                  "Smaller Mesh/Cells per block give the same result on an unrefined mesh.");
    }

    /// A block's work goes with its cells and ghost cells.
    double work_per_cell(const BlockMesh &mesh, const Index &size)
    {
      double work = 1.;
      for (int d = 0; d < mesh.dimension(); ++d)
        work *= 1. + 2. * mesh.ghost_layers() / size[d];
      return work;
    }

    /// `cells` is the mesh's number of them.
    std::string on_small_blocks(const Solver &solver, const double cells)
    {
      const BlockMesh &mesh = solver.mesh();
      const int dim = mesh.dimension();
      const Index &size = mesh.cells().end;
      const int best = refined_block_size(dim);
      if (mesh.finest_level() == 0 ||
          3 * *std::min_element(size.begin(), size.begin() + dim) > 2 * best)
        return "";

      Settings uniform = solver.settings();
      uniform.refinement.levels = 0;
      double finest_cells = 1.;
      bool best_fits = true;
      for (int d = 0; d < dim; ++d)
        {
          best_fits &= uniform.mesh.axes[d].cells % best == 0;
          uniform.mesh.axes[d].cells_per_block = 0;
          finest_cells *= uniform.mesh.axes[d].cells = mesh.axis(d).n_cells(mesh.finest_level());
        }
      if (cells * work_per_cell(mesh, size) <
          finest_cells * work_per_cell(mesh, block_size(uniform)))
        return "";
      return note("The blocks are so small that the finest mesh, unrefined, would likely be "
                  "quicker.\nUse Mesh/Cells per block = " +
                  join(std::vector(dim, std::to_string(best)), ", ") +
                  (best_fits ? "." : ", and Mesh/Cells that this divides."));
    }

    std::string on_refinement(const BlockMesh &mesh, const RefinementSettings &refinement)
    {
      if (mesh.max_level() == 0 || mesh.finest_level() > 0)
        return "";
      const double width = mesh.axis(0).mean_width(0);
      const char *ceiling =
        refinement.highest_level
          ? "\nA block is refined only if Highest level allows that in all of its cells."
          : "";
      return note("Nothing is refined yet. If it should be, lower Refinement/Threshold or set a "
                  "Region.\nOn this mesh, Threshold = auto stands for about " +
                  to_text(automatic_threshold / (refinement.sensitivity * width * width), 2) + "." +
                  ceiling);
    }

    std::string on_front(Solver &solver)
    {
      const std::string front = solver.unrefined_front();
      if (front.empty())
        return "";
      const RefinementSettings &refinement = solver.settings().refinement;
      const char *remedy = refinement.threshold           ? "set Refinement/Threshold = auto"
                           : !refinement.variable.empty() ? "add it to Refinement/Variable"
                           : refinement.interval > 0      ? "set Refinement/Interval = auto"
                                                          : "give Refinement/Threshold a number";
      return note("The mesh does not follow a front in " + front + ".\nIf it matters, " + remedy +
                  ", or set a Region.");
    }

    std::string on_search(const BlockMesh &mesh)
    {
      const int level = search_level(mesh);
      if (level == mesh.max_level())
        return "";
      return note("The initial state was searched on level " + std::to_string(level) +
                  " only, where cells are " + to_text(mesh.axis(0).mean_width(level), 2) +
                  " wide.\nA narrower feature needs a Refinement/Region around it.");
    }

    std::string on_kinds(const Problem &problem, const int side)
    {
      const std::optional<MisfitKind> misfit = misfit_kind(problem, side);
      if (!misfit)
        return "";
      const char *kind = traits(misfit->kind).name;
      return note(side_key(side) + " changes its kind within a cell near " + misfit->place +
                  ".\nThe cells give " + kind + " " + to_text(100. * misfit->ratio, 3) +
                  " % of its area. Use more cells or levels, or move the edge to a face.");
    }

    std::string on_map(const Solver &solver, const int d)
    {
      const Axis &axis = solver.mesh().axis(d);
      const AxisSettings &given = solver.settings().mesh.axes[d];
      const double shift =
        std::abs(axis.lower() - given.lower) + std::abs(axis.upper() - given.upper);
      constexpr double round_off = 1e-9;
      if (shift <= round_off * (given.upper - given.lower))
        return "";
      return note(axis_key(d, "map") + " moves the corners too: " + axis_name(d) + " runs from " +
                  to_text(axis.lower()) + " to " + to_text(axis.upper()) + ".");
    }

    std::string on_slow_flow(const Solver &solver)
    {
      const Physics &physics = solver.physics();
      const BlockMesh &mesh = solver.mesh();
      if (physics.advice.on_slow_flow.empty())
        return "";

      // Below the first, the upwind flux damps eddies much; below the second, the gas is at rest.
      constexpr double slow = 0.05;
      constexpr double at_rest = 1e-6;
      // In 3D every fourth layer is enough to tell.
      double mach = 0.;
      CellArray fluxes(mesh.cells(), physics.n_components() + 2);
      const ConstView speeds = component_of(fluxes.view(), physics.n_components());
      for (const CellArray &block : solver.state())
        for (int k = 0; k < mesh.cells().end[2] && mach < slow; k += 4)
          for (int d = 0; d < mesh.dimension(); ++d)
            {
              const Box layer = mesh.cells().with_range(2, k, k + 1);
              physics.point_fluxes(block.view(), layer, d, {}, fluxes.view());
              for_each_index(layer, [&](const Index &cell) {
                mach = std::max(mach,
                                std::abs(speeds(cell, 1) + speeds(cell, 0)) /
                                  (speeds(cell, 1) - speeds(cell, 0)));
              });
            }
      mach = mesh.communicator().max(mach);
      return mach > at_rest && mach < slow ? note("The flow is slow, at Mach " + to_text(mach, 2) +
                                                  " or less.\n" + physics.advice.on_slow_flow)
                                           : "";
    }

    /// A scalar has no velocity that a wall could turn around.
    void warn_of_leaking_walls(Solver &solver)
    {
      const Settings &settings = solver.settings();
      if (solver.physics().n_components() > 1)
        return;

      // Of the largest value times the domain's volume. A flow along a wall passes far less.
      constexpr double least_leak = 1e-3;
      const BlockMesh &mesh = solver.mesh();
      const std::vector<long double> outflows = solver.total_progress().outflows;
      const Statistics &statistics = solver.statistics();
      double amount = std::max(-statistics.min[0], statistics.max[0]);
      for (int d = 0; d < mesh.dimension(); ++d)
        amount *= mesh.axis(d).upper() - mesh.axis(d).lower();
      amount = std::max(amount, std::abs(solver.progress().initial_integrals[0]));

      for (int side = 0; side < 2 * settings.dimension; ++side)
        if (const auto lost = static_cast<double>(outflows[side]);
            settings.boundaries[side].kind == BoundaryKind::wall &&
            std::abs(lost) > least_leak * amount)
          solver.warn("wall " + side_key(side),
                      "Up to t = " + to_text(solver.progress().time) + " the amount " +
                        to_text(std::abs(lost), 3) + " of " + solver.physics().info.conserved[0] +
                        (lost > 0. ? " has left" : " has come in") + " through the wall of " +
                        locate(settings, side_key(side)) +
                        ".\nA wall only mirrors a scalar. Make the flux 0 there, or use outflow or "
                        "prescribed.");
    }
  } // namespace

  void warn_of_setup(Solver &solver)
  {
    if (!is_local(solver.settings().scheme))
      solver.warn("variant",
                  "The paper's variant disturbs strong contacts, and may overshoot at jumps.\n"
                  "Scheme/Variant = local, with Alpha = auto, does not.");
    solver.warn("shape", unseen_shape(solver.problem()));
    solver.warn("interface", unsound_interface(solver.problem()));
    solver.warn("source", misjudged_source(solver.problem()));
    if (solver.progress().step == 0 && solver.settings().start.from.empty() &&
        !solver.physics().info.has_bed)
      solver.warn("missed feature", missed_feature(solver.problem(), solver.state_with_ghosts()));
  }

  void warn_of_result(Solver &solver)
  {
    if (solver.progress().step == 0)
      return;
    warn_of_leaking_walls(solver);
    warn_of_steady_result(solver);
    const std::string misfit =
      check_speeds(solver.problem(), solver.state(), solver.progress().time);
    if (!misfit.empty())
      solver.warn("speeds", misfit + "\nDo not trust this result.");
  }

  std::string describe_warnings(const std::vector<Warning> &warnings, const std::size_t first)
  {
    std::string text;
    for (std::size_t k = first; k < warnings.size(); ++k)
      text += log_line("Warning", warnings[k].text);
    return text;
  }

  std::string notes(Solver &solver)
  {
    std::string text = on_alpha(solver) + on_ranks(solver.mesh());
    for (int d = 0; d < solver.mesh().dimension(); ++d)
      text += on_map(solver, d);
    if (solver.solid() != nullptr)
      for (const std::string &own : solid_notes(solver.problem()))
        text += note(own);
    for (const std::string &own : solver.physics().advice.notes)
      text += note(own);
    for (int side = 0; side < 2 * solver.mesh().dimension(); ++side)
      text += on_kinds(solver.problem(), side);
    if (solver.progress().step > 0)
      return text;
    text += on_small_blocks(solver, static_cast<double>(solver.mesh().n_global_cells()));
    text += on_refinement(solver.mesh(), solver.settings().refinement) + on_search(solver.mesh()) +
            on_front(solver) + on_slow_flow(solver);
    const std::string heat =
      solver.settings().start.from.empty() ? raised_pressure(solver.problem(), solver.state()) : "";
    return heat.empty() ? text : text + note(heat);
  }

  std::string closing_notes(Solver &solver)
  {
    if (solver.progress().step == 0)
      return "";
    const Progress &progress = solver.progress();
    return on_front(solver) + on_slow_flow(solver) +
           on_small_blocks(
             solver, static_cast<double>(progress.cell_steps) / static_cast<double>(progress.step));
  }
} // namespace tercet::internal
