#include <tercet/operator/repair_marks.h>
#include <tercet/solid/solid.h>

namespace tercet::internal
{
  RepairMarks::RepairMarks(const Problem &problem)
    : problem(problem)
    , plan(problem.mesh, 1, 2)
    , patch(plan.patch_cells(), 1)
    , totals(problem.mesh.n_blocks())
    , new_marks(problem.mesh.n_blocks())
  {
    problem.mesh.resize(marks, 1);
  }

  void RepairMarks::clear()
  {
    for (CellArray &block : marks)
      block.set_to_zero();
    std::fill(totals.begin(), totals.end(), 0.);
    n_marked = 0;
  }

  bool RepairMarks::mark_inadmissible(const Field &result)
  {
    const Box &cells = problem.mesh.cells();
    bool helps = true;
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      {
        const ConstView states = result[b].view();
        if (problem.physics.admissible(states, cells))
          continue;
        for_each_index(cells, [&](const Index &cell) {
          if (problem.physics.admissible(states, box_at(cell)))
            return;
          double &mark = *marks[b].view()(cell);
          if (mark == failed && helps)
            {
              beyond_repair = {b, cell};
              helps = false;
            }
          mark = failed;
          ++n_marked;
        });
      }
    return helps;
  }

  void RepairMarks::spread()
  {
    std::fill(new_marks.begin(), new_marks.end(), 0);
    fill_ghosts();
    if (problem.solid == nullptr)
      return;

    // Through its pools, a cell at the solid depends on the fluxes two cells away.
    const Box nearby = box_at({}).grown(on_axes(problem.mesh.dimension(), 2));
    for (const int b : problem.solid->cut_blocks())
      for (const Band::Cell &cell : problem.solid->cut(b)->band.cells)
        {
          const View block = marks[b].view();
          for_each_index(nearby.shifted(cell.index), [&](const Index &other) {
            if (*block(other) == failed)
              *block(cell.index) = std::max(*block(cell.index), near_a_failure);
          });
        }
    fill_ghosts();
  }

  void RepairMarks::fill_ghosts()
  {
    plan.exchange.start(marks);
    plan.exchange.finish();
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      {
        const View block = marks[b].view();
        plan.pull(plan.block(b).ghosts, marks, block);
        plan.pull(plan.block(b).patch, marks, patch.view());
        for (const Box &children : plan.block(b).interpolated)
          inject(patch.view(), children, 1, block);

        double total = 0.;
        for_each_index(problem.mesh.cells_and_ghosts(),
                       [&](const Index &cell) { total += *block(cell); });
        if (total > totals[b])
          new_marks[b] = 1;
        totals[b] = total;
      }
  }
} // namespace tercet::internal
