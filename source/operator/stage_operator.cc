#include <tercet/media/media.h>
#include <tercet/operator/background.h>
#include <tercet/operator/stage_operator.h>
#include <tercet/operator/variant.h>
#include <tercet/sampling/terrain.h>
#include <tercet/scheme/extremes.h>

#include <algorithm>

namespace tercet::internal
{
  StageOperator::StageOperator(const SolverParts &problem, SideMemory &memory)
    : widths(problem.mesh, problem.physics.terms.reach() > 1)
    , ghosts(problem, widths)
    , open_sides(problem, ghosts, &memory)
    , outflows(problem, widths)
    , dry_blocks(problem)
    , problem(problem)
    , kernel(make_kernel(problem))
    , refluxer(problem, widths)
  {
    for (int b = 0; b < problem.mesh.n_blocks() && problem.media != nullptr; ++b)
      widths.mark_interfaces(b, problem.media->marks(problem.mesh.block(b)));
    for (int b = 0; b < problem.mesh.n_blocks() && problem.terrain != nullptr; ++b)
      widths.set_ground(b, problem.terrain->ground(problem.mesh.block(b)));
    plan_sweeps();
    if (problem.solid != nullptr)
      pool_exchange = std::make_unique<PoolExchange>(
        *problem.solid, problem.mesh, problem.physics.n_components());
    if (problem.background != nullptr)
      problem.background->rebuild(widths, *kernel);
  }

  void StageOperator::plan_sweeps()
  {
    const BlockMesh &mesh = problem.mesh;
    const int longest = longest_strip(problem);
    if (longest > 1)
      {
        const Box all = mesh.cells_and_ghosts();
        strip_kernel = make_local_kernel(problem, longest);
        strip_state =
          CellArray({all.begin, moved(all.end, 0, (longest - 1) * mesh.cells().size(0))},
                    problem.physics.n_stored());
        strip_tasks.reserve(longest);
        for (int side = 2;
             side < 2 * mesh.dimension() && problem.physics.terms.any(&Term::needs_walls);
             ++side)
          strip_walls[side] =
            CellArray(BlockKernel::side_faces(mesh.cells().end * Index{longest, 1, 1}, side), 1);
      }
    for (const Strip &strip : find_strips(mesh, longest))
      {
        const BlockId &first = mesh.block(strip.front());
        const auto count = static_cast<int>(strip.size());
        const bool needs_messages = std::any_of(
          strip.begin(), strip.end(), [&](const int b) { return ghosts.needs_messages(b); });
        (needs_messages ? outer : inner)
          .push_back({strip,
                      widths.of_strip(mesh, first, count),
                      widths.place_of_strip(mesh, first, count)});
      }
  }

  Findings StageOperator::apply(const Stage &stage)
  {
    const Timings::Scope scope(problem.timings, Timings::ghosts);
    Findings findings = no_findings(stage);
    ghosts.start(stage.state, stage.time, stage.lead);
    const std::size_t half = problem.mesh.finest_level() > 0 ? inner.size() / 2 : inner.size();
    advance(stage, inner, 0, half, findings);

    problem.timings.turn_to(Timings::waiting);
    ghosts.finish();
    advance(stage, outer, 0, outer.size(), findings);

    problem.timings.turn_to(Timings::ghosts);
    refluxer.start();
    advance(stage, inner, half, inner.size(), findings);
    reflux(stage, findings);

    // The next stage starts with what is still in cache.
    std::reverse(inner.begin(), inner.end());
    std::reverse(outer.begin(), outer.end());
    return findings;
  }

  Findings StageOperator::redo(const Stage &stage, const RepairMarks &marks)
  {
    const Timings::Scope scope(problem.timings, Timings::kernel);
    Findings findings = no_findings(stage);
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      {
        if (is_buried(b))
          continue;
        // Refluxing and pooling start from the kernel's result, so those blocks are redone in any
        // case.
        if (marks.has_new_marks(b) || !is_final(b))
          {
            ghosts.fill(b, stage.state); // A strip fills only its own copy.
            const View copy = first_order_state.view();
            copy_cells(stage.state[b].view(),
                       problem.mesh.cells_and_ghosts(),
                       problem.physics.n_stored(),
                       copy);
            ghosts.flatten_coarse_ghosts(b, stage.state, copy);
            BlockStage task = on_block(stage, b, findings);
            task.marks = marks.of_block(b);
            task.first_order_state = copy;
            kernel->run(task);
            if (problem.terrain != nullptr)
              refluxer.add_bed_forces(b, task);
          }
        if (is_final(b))
          kernel->inspect(on_block(stage, b, findings), problem.mesh.cells(), findings);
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
        first_order_state = CellArray(problem.mesh.cells_and_ghosts(), problem.physics.n_stored());
      }
    return *marks;
  }

  Findings StageOperator::no_findings(const Stage &stage) const
  {
    if (stage.extremes != nullptr)
      std::fill_n(stage.extremes, problem.physics.n_components(), ValueRange::empty());
    return {true, 0., stage.extremes, {stage.scales}};
  }

  BlockStage StageOperator::on_block(const Stage &stage, const int b, Findings &findings)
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
    task.solves_source_by_cell = stage.solves_source_by_cell;
    task.term_rates = stage.scales != nullptr ? &findings.term_rates : nullptr;
    task.wants_rate = stage.wants_rate;
    task.open_faces = open_sides.of_block(b);
    task.side_fluxes = refluxer.side_fluxes(b);
    outflows.ask_for_fluxes(b, task.side_fluxes);
    return task;
  }

  void StageOperator::advance(const Stage &stage,
                              const std::vector<Sweep> &sweeps,
                              const std::size_t first,
                              const std::size_t end,
                              Findings &findings)
  {
    for (std::size_t i = first; i < end; ++i)
      {
        const Strip &strip = sweeps[i].blocks;
        const auto later = [&](const int count) -> const Strip & {
          return sweeps[(i + count) % sweeps.size()].blocks;
        };
        const auto goes_alone = [&](const int b) {
          return sleeps(stage, b) || open_sides.of_block(b) != nullptr ||
                 widths.place(b, 0.).interfaces;
        };
        // In 2D the next strip's ghost cells mostly lie in the one after it.
        if (strip.size() > 1 && std::none_of(strip.begin(), strip.end(), goes_alone))
          advance_strip(stage, sweeps[i], later(problem.mesh.dimension() == 2 ? 2 : 1), findings);
        else
          for (std::size_t k = 0; k < strip.size(); ++k)
            if (!is_buried(strip[k]) && !sleeps(stage, strip[k]))
              advance_block(
                stage, strip[k], k + 1 < strip.size() ? strip[k + 1] : later(1)[0], findings);
      }
  }

  void
  StageOperator::advance_block(const Stage &stage, const int b, const int next, Findings &findings)
  {
    problem.timings.turn_to(Timings::ghosts);
    ghosts.fill(b, stage.state);
    problem.timings.turn_to(Timings::kernel);
    BlockStage task = on_block(stage, b, findings);
    task.next_arrays = {stage.state[next].view(),
                        (stage.start != nullptr ? *stage.start : stage.state)[next].view(),
                        stage.result[next].view()};
    task.findings = is_final(b) ? &findings : nullptr;
    kernel->run(task);
    if (problem.terrain != nullptr)
      refluxer.add_bed_forces(b, task);
  }

  void StageOperator::advance_strip(const Stage &stage,
                                    const Sweep &sweep,
                                    const Strip &later,
                                    Findings &findings)
  {
    problem.timings.turn_to(Timings::ghosts);
    ghosts.gather(sweep.blocks, stage.state, strip_state.view());
    problem.timings.turn_to(Timings::kernel);
    strip_tasks.clear();
    ConstView state = strip_state.view();
    for (std::size_t i = 0; i < sweep.blocks.size(); ++i)
      {
        BlockStage &task = strip_tasks.emplace_back(on_block(stage, sweep.blocks[i], findings));
        task.findings = is_final(sweep.blocks[i]) ? &findings : nullptr;
        task.state = state;
        state = state.shifted({-problem.mesh.cells().size(0), 0, 0});
        if (i < later.size())
          task.next_arrays[0] = stage.state[later[i]].view();
      }

    BlockStage whole;
    whole.widths = sweep.widths;
    whole.place = sweep.place;
    whole.place.time = stage.time;
    whole.ranges = problem.ranges.data();
    whole.term_rates = strip_tasks[0].term_rates;
    whole.dt = stage.dt;
    whole.solves_source_by_cell = stage.solves_source_by_cell;
    whole.walls = join_walls();
    whole.state = strip_state.view();
    strip_kernel->run({whole, strip_tasks.data(), static_cast<int>(strip_tasks.size())});
    for (std::size_t i = 0; i < strip_tasks.size() && problem.terrain != nullptr; ++i)
      refluxer.add_bed_forces(sweep.blocks[i], strip_tasks[i]);
  }

  std::array<ConstView, 6> StageOperator::join_walls()
  {
    const Index &cells = problem.mesh.cells().end;
    const auto start_of = [&](const std::size_t block) {
      return Index{static_cast<int>(block) * cells[0], 0, 0};
    };
    std::array<ConstView, 6> walls = {
      strip_tasks.front().walls[0],
      strip_tasks.back().walls[1].shifted(start_of(strip_tasks.size() - 1))};
    for (int side = 2; side < 2 * problem.mesh.dimension(); ++side)
      for (std::size_t i = 0; i < strip_tasks.size() && strip_tasks[i].walls[side]; ++i)
        {
          walls[side] = strip_walls[side].view();
          copy_cells(strip_tasks[i].walls[side],
                     BlockKernel::side_faces(cells, side),
                     1,
                     strip_walls[side].view().shifted(Index{} - start_of(i)));
        }
    return walls;
  }

  void StageOperator::reflux(const Stage &stage, Findings &findings)
  {
    problem.timings.turn_to(Timings::waiting);
    refluxer.finish();
    problem.timings.turn_to(Timings::ghosts);
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      if (refluxer.has_finer_side(b) && !is_buried(b) && !sleeps(stage, b))
        {
          refluxer.correct(b, stage.weight * stage.dt, stage.result[b].view());
          if (band_scheme(problem.solid, b) == nullptr)
            kernel->inspect(on_block(stage, b, findings), problem.mesh.cells(), findings);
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
        const BlockStage task = on_block(stage, b, findings);
        problem.solid->cut(b)->finish(task);
        inspect_block(task, b, findings);
      }
  }

  void StageOperator::inspect_block(const BlockStage &task, const int b, Findings &findings) const
  {
    kernel->inspect(task, problem.mesh.cells(), findings);
    if (findings.extremes != nullptr && task.cut != nullptr)
      for_each_box_of(&Band::gas, problem.solid, b, problem.mesh.cells(), [&](const Box &box) {
        include_extremes(problem.physics, task.result, box, findings.extremes);
      });
  }

  Findings StageOperator::inspect(const Stage &stage)
  {
    Findings findings = no_findings(stage);
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      if (!is_buried(b))
        inspect_block(on_block(stage, b, findings), b, findings);
    return findings;
  }
} // namespace tercet::internal
