#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/checks/resolution_warnings.h>
#include <tercet/checks/solid_checks.h>
#include <tercet/mesh/migration.h>
#include <tercet/operator/state_transfer.h>
#include <tercet/solver/solver.h>

// The members of Solver that change its mesh.
namespace tercet::internal
{
  FilledState Solver::filled_state()
  {
    state_with_ghosts();
    blocks.communicator().together([&] { stepper.scratch(); });
    return {cells, stage_operator->widths, stepper.scratch()[1], run.time, bodies.get()};
  }

  std::string Solver::unrefined_front()
  {
    // Over a bed the depth has fronts of its own.
    return blocks.max_level() > 0 && !terrain
             ? internal::unrefined_front(parts, filled_state(), run.time)
             : "";
  }

  LookAhead Solver::look_ahead()
  {
    const double end = search ? run.time : own_settings.end_time;
    const double dt = own_settings.refinement.interval > 0
                        ? stable_step()
                        : stepper.first_try(*stage_operator, cells, run.time, end).allowed;
    return {run.time,
            std::min(steps_to_look_ahead(parts) * dt, end - run.time),
            dt,
            std::ldexp(stepper.rate(*stage_operator, cells, run.time), -blocks.finest_level())};
  }

  void Solver::regrid()
  {
    const Timings::Scope scope(timings, Timings::regridding);
    regrid_is_requested = false;
    using Pass = RefinementCriterion::Pass;
    const LookAhead ahead = look_ahead();

    // Refining takes a pass for each level, and so may coarsening down to `Highest level`.
    for (int pass = 0; pass < 2 * blocks.max_level(); ++pass)
      {
        const RefinementCriterion::Verdict verdict =
          criterion.judge(filled_state(), ahead, pass == 0 ? Pass::first : Pass::further);
        if (!adapt_with_state(verdict.changes))
          break;
        run.regrids += pass == 0 ? 1 : 0;
        if (!verdict.needs_another_pass)
          break;
      }
  }

  bool Solver::adapt_with_state(const std::vector<Change> &changes)
  {
    const std::vector<BlockId> old_blocks = blocks.forest().owned;
    const Partition old_partition(blocks);
    if (fallback)
      stage_operator->ghosts.fill_all(fallback->cells, fallback->progress.time);
    if (!adapt(changes))
      return false;

    const int n = equation->n_stored();
    BlockMap<CellArray> old_background;
    if (parts.background != nullptr)
      old_background = migrate(blocks, old_partition, old_blocks, background.release(), n);

    sides.follow_regrid(old_partition, old_blocks);
    rebuild_operator();

    // Returns why the solid forbids this regrid, or nothing.
    const auto carry_over = [&](Field &field) {
      BlockMap<CellArray> old = migrate(blocks, old_partition, old_blocks, std::move(field), n);
      const bool refines_solid = bodies && run.steady.top_level >= 0;
      if (refines_solid)
        for (auto &[id, array] : old)
          extend_gas_into_solid(parts, array.view());
      std::string objection = bodies && !refines_solid ? objection_to_regrid(parts, old) : "";
      field = state_from_old_blocks(parts, stage_operator->widths, std::move(old), old_background);
      if (bodies && objection.empty())
        bodies->fill(field);
      return objection;
    };
    if (fallback)
      carry_over(fallback->cells);
    if (recorded)
      {
        const auto carry_records = [&](Field &field) {
          field = recorded->carried_over(
            migrate(blocks, old_partition, old_blocks, std::move(field), recorded->size()));
        };
        if (fallback)
          carry_records(fallback->records);
        carry_records(recorded->cells);
        recorded->forget_last_reading();
      }
    if (const std::string objection = carry_over(cells); !objection.empty())
      throw LawError(objection);
    return true;
  }

  bool Solver::adapt(const std::vector<Change> &changes)
  {
    const long long refined =
      blocks.communicator().sum(std::count(changes.begin(), changes.end(), Change::refine));
    const long long n_blocks = blocks.n_global_blocks() + refined * ((1 << blocks.dimension()) - 1);
    const std::vector<bool> is_buried = buried_blocks();
    const std::string objection = budget.objection(static_cast<double>(n_blocks),
                                                   count_band_cells(blocks, bodies.get(), changes));
    if (objection.empty())
      return blocks.adapt(changes, is_buried);

    const std::string message = locate(own_settings, "Refinement/Levels") +
                                ": at t = " + to_text(run.time) + " the refined mesh " + objection +
                                ".\nUse fewer levels, a higher Threshold, or more nodes.";
    fail(run.step == 0, message);
  }

  std::vector<bool> Solver::buried_blocks()
  {
    if (!bodies)
      return {};
    if (!stage_operator)
      blocks.communicator().together([&] { bodies->update(); });
    std::vector<bool> is_buried(blocks.n_blocks());
    for (int b = 0; b < blocks.n_blocks(); ++b)
      is_buried[b] = bodies->is_buried(b);
    return is_buried;
  }
} // namespace tercet::internal
