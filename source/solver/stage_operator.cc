#include <tercet/solver/background.h>
#include <tercet/solver/stage_operator.h>
#include <tercet/solver/variant.h>

#include <numeric>

namespace tercet::internal
{
  StageOperator::StageOperator(const Problem &problem)
    : widths(problem.mesh)
    , ghosts(problem, widths)
    , problem(problem)
    , kernel(make_kernel(problem))
    , refluxer(problem, widths)
    , order(problem.mesh.n_blocks())
  {
    std::iota(order.begin(), order.end(), 0);
    const auto outer = std::stable_partition(
      order.begin(), order.end(), [&](const int b) { return !ghosts.needs_messages(b); });
    const std::ptrdiff_t n_inner = outer - order.begin();
    first_outer = problem.mesh.finest_level() > 0 ? n_inner / 2 : n_inner;
    end_outer = first_outer + (order.size() - n_inner);
    std::rotate(order.begin() + static_cast<std::ptrdiff_t>(first_outer), outer, order.end());

    if (problem.solid != nullptr)
      pool_exchange = std::make_unique<PoolExchange>(
        *problem.solid, problem.mesh, problem.physics.n_components());
    if (problem.background != nullptr)
      problem.background->rebuild(widths, *kernel);
  }

  Findings StageOperator::apply(const Stage &stage)
  {
    const Timings::Scope scope(problem.timings, Timings::ghosts);
    Findings findings;
    ghosts.start(stage.state, stage.time, stage.lead);
    advance_blocks(stage, 0, first_outer, findings);

    problem.timings.turn_to(Timings::waiting);
    ghosts.finish();
    advance_blocks(stage, first_outer, end_outer, findings);

    problem.timings.turn_to(Timings::ghosts);
    refluxer.start();
    advance_blocks(stage, end_outer, order.size(), findings);
    reflux(stage, findings);
    return findings;
  }

  Findings StageOperator::redo(const Stage &stage, const RepairMarks &marks)
  {
    const Timings::Scope scope(problem.timings, Timings::kernel);
    Findings findings;
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      {
        if (is_buried(b))
          continue;
        // Refluxing and pooling start from the kernel's result, so those blocks are redone in any
        // case.
        if (marks.has_news(b) || !is_final(b))
          {
            const View copy = first_order_state.view();
            copy_cells(stage.state[b].view(),
                       problem.mesh.cells_and_ghosts(),
                       problem.physics.n_components(),
                       copy);
            ghosts.flatten_coarse_ghosts(b, stage.state, copy);
            BlockStage task = on_block(stage, b);
            task.marks = marks.of_block(b);
            task.first_order_state = copy;
            kernel->run(task);
          }
        if (is_final(b))
          kernel->inspect(on_block(stage, b), problem.mesh.cells(), findings);
      }
    refluxer.start();
    reflux(stage, findings);
    return findings;
  }

  RepairMarks &StageOperator::repair_marks()
  {
    if (!marks)
      {
        marks = std::make_unique<RepairMarks>(problem);
        first_order_state =
          CellArray(problem.mesh.cells_and_ghosts(), problem.physics.n_components());
      }
    return *marks;
  }

  BlockStage StageOperator::on_block(const Stage &stage, const int b)
  {
    BlockStage task;
    task.widths = widths.of_block(b);
    task.place = widths.place(b, stage.time);
    if (problem.background != nullptr)
      task.background = &problem.background->of_block(b);
    task.cut = band_scheme(problem.solid, b);
    task.ranges = problem.ranges.data();
    task.walls = ghosts.walls(b);
    task.end_time = stage.end_time;
    task.state = stage.state[b].view();
    if (stage.start != nullptr)
      task.start = (*stage.start)[b].view();
    task.result = stage.result[b].view();
    task.dt = stage.dt;
    task.weight = stage.weight;
    task.wants_rate = stage.wants_rate;
    task.side_fluxes = refluxer.side_fluxes(b);
    return task;
  }

  void StageOperator::advance_blocks(const Stage &stage,
                                     const std::size_t first,
                                     const std::size_t end,
                                     Findings &findings)
  {
    for (std::size_t i = first; i < end; ++i)
      {
        const int b = order[i];
        if (is_buried(b))
          continue;
        problem.timings.turn_to(Timings::ghosts);
        ghosts.fill(b, stage.state);
        problem.timings.turn_to(Timings::kernel);
        BlockStage task = on_block(stage, b);
        const int next = order[(i + 1) % order.size()];
        task.next_arrays = {stage.state[next].view(),
                            (stage.start != nullptr ? *stage.start : stage.state)[next].view(),
                            stage.result[next].view()};
        if (is_final(b))
          task.findings = &findings;
        kernel->run(task);
      }
  }

  void StageOperator::reflux(const Stage &stage, Findings &findings)
  {
    problem.timings.turn_to(Timings::waiting);
    refluxer.finish();
    problem.timings.turn_to(Timings::ghosts);
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      if (refluxer.has_finer_side(b) && !is_buried(b))
        {
          refluxer.correct(b, stage.weight * stage.dt, stage.result[b].view());
          if (band_scheme(problem.solid, b) == nullptr)
            kernel->inspect(on_block(stage, b), problem.mesh.cells(), findings);
        }
    if (problem.solid != nullptr)
      finish_at_solid(stage, findings);
  }

  void StageOperator::finish_at_solid(const Stage &stage, Findings &findings)
  {
    problem.timings.turn_to(Timings::waiting);
    pool_exchange->run(stage.result);
    problem.timings.turn_to(Timings::kernel);
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      problem.solid->fill_result(b, stage.result[b].view(), stage.start == nullptr);
    for (const int b : problem.solid->cut_blocks())
      {
        const BlockStage task = on_block(stage, b);
        problem.solid->cut(b)->finish(task);
        kernel->inspect(task, problem.mesh.cells(), findings);
      }
  }
} // namespace tercet::internal
