#include <tercet/solver/repair_marks.h>

namespace tercet::internal
{
  RepairMarks::RepairMarks(const Problem &problem)
    : problem(problem)
    , plan(problem.mesh, 1, 2)
    , patch(plan.patch_cells(), 1)
    , totals(problem.mesh.n_blocks())
    , news(problem.mesh.n_blocks())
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
          if (mark > 0. && helps)
            {
              beyond_repair = {b, cell};
              helps = false;
            }
          mark = 1.;
          ++n_marked;
        });
      }
    return helps;
  }

  void RepairMarks::spread()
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
        news[b] = total > totals[b] ? 1 : 0;
        totals[b] = total;
      }
  }
} // namespace tercet::internal
