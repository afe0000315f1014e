#include <tercet/operator/background.h>
#include <tercet/operator/ghost_filler.h>
#include <tercet/operator/state_transfer.h>
#include <tercet/operator/variant.h>

#include <algorithm>

namespace tercet::internal
{
  GhostFiller::GhostFiller(const SolverParts &problem,
                           const WidthTables &widths,
                           const bool is_for_background)
    : boundaries(problem, is_for_background)
    , problem(problem)
    , widths(widths)
    , plan(problem.mesh, problem.physics.n_stored(), problem.mesh.ghost_layers())
    , interpolator(make_interpolator(problem))
    , is_for_background(is_for_background)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_stored();
    children.reserve(neighbourhood(mesh.dimension()).count());
    if (mesh.finest_level() > 0)
      patch = CellArray(plan.patch_cells(), n);
    if (mesh.finest_level() > 0 && problem.background != nullptr)
      patch_deviations = CellArray(plan.patch_cells(), n);
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const BlockId &id = mesh.block(b);
        const Index first = mesh.first_cell(id);
        handles.push_back(
          {boundaries.add(id.level, first, plan.block(b).ghosts.outside, true),
           boundaries.add(id.level - 1, halved(first), plan.block(b).patch.outside, false)});
      }
  }

  void GhostFiller::start(Field &field, const double time, const double lead)
  {
    plan.exchange.start(field);
    boundaries.set_time(time);
    boundaries.prescribed.lead_states(lead);
    if (plan.needs_two_rounds())
      {
        finish();
        for (int b = 0; b < problem.mesh.n_blocks(); ++b)
          fill(b, field);
        plan.exchange.start(field);
      }
  }

  void GhostFiller::finish()
  {
    plan.exchange.finish();
  }

  void GhostFiller::fill(const int b, Field &field)
  {
    const View block = field[b].view();
    fill_from_neighbours(b, field, problem.mesh.cells_and_ghosts(), block);
    fill_from_own_cells(b, block);
  }

  void GhostFiller::fill_from_own_cells(const int b, const View block) const
  {
    if (!plan.block(b).ghosts.outside.empty())
      boundaries.fill(handles[b][0], block);
    plan.continue_lines(b, block);
  }

  void GhostFiller::gather(const Strip &strip, const Field &field, const View array)
  {
    const BlockMesh &mesh = problem.mesh;
    const auto for_each_block = [&](const auto &visit) {
      View block = array;
      for (const int b : strip)
        {
          visit(b, block);
          block = block.shifted({-mesh.cells().size(0), 0, 0});
        }
    };

    for_each_block([&](const int b, const View block) {
      // What a block would see beyond its neighbours in the strip, they bring themselves.
      Box own = mesh.cells_and_ghosts();
      own = own.with_range(0,
                           b == strip.front() ? own.begin[0] : 0,
                           b == strip.back() ? own.end[0] : mesh.cells().end[0]);
      copy_cells(field[b].view(), mesh.cells(), problem.physics.n_stored(), block);
      fill_from_neighbours(b, field, own, block);
    });
    for_each_block([&](const int b, const View block) { fill_from_own_cells(b, block); });
  }

  void GhostFiller::fill_from_neighbours(const int b,
                                         const Field &field,
                                         const Box &wanted,
                                         const View block)
  {
    const GhostPlan::Block &sources = plan.block(b);
    const std::vector<Exchange::Ticket> &tickets = sources.ghosts.tickets;
    std::for_each(
      tickets.begin() + (wanted.begin[0] < 0 ? 0 : sources.n_beside[0]),
      tickets.end() - (wanted.end[0] > problem.mesh.cells().end[0] ? 0 : sources.n_beside[1]),
      [&](const Exchange::Ticket &ticket) { plan.exchange.pull(ticket, field, block); });

    children.clear();
    for (const Box &box : sources.interpolated)
      if (wanted.contains(box.begin))
        children.push_back(box);
    if (!children.empty())
      {
        fill_patch(b, field);
        interpolate(b, block);
      }
  }

  void GhostFiller::interpolate(const int b, const View block)
  {
    Background *background = problem.background;
    if (is_for_background)
      return background->keep_patch(b, patch.view(), plan.patch_cells(), children);

    SplitExtras extras = radial_extras(problem.mesh, problem.mesh.block(b));
    if (background != nullptr)
      {
        add_cells(patch.view(),
                  -1.,
                  background->patch(b),
                  plan.patch_cells(),
                  problem.physics.n_stored(),
                  patch_deviations.view());
        extras.deviations = patch_deviations.view();
        extras.background = background->of_block(b).cells;
      }
    interpolator->split(patch.view(), children, widths.of_parents(b), block, extras);
  }

  void GhostFiller::fill_all(Field &field, const double time)
  {
    start(field, time);
    finish();
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      fill(b, field);
  }

  void GhostFiller::fill_patch(const int b, const Field &field)
  {
    plan.pull(plan.block(b).patch, field, patch.view());
    if (!plan.block(b).patch.outside.empty())
      boundaries.fill(handles[b][1], patch.view());
  }

  void GhostFiller::flatten_coarse_ghosts(const int b, const Field &field, const View copy)
  {
    fill_patch(b, field);
    for (const Box &box : plan.block(b).interpolated)
      inject(patch.view(), box, problem.physics.n_stored(), copy);
    if (problem.physics.side_rule)
      boundaries.fill(handles[b][0], copy, true);
  }
} // namespace tercet::internal
