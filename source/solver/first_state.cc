#include <tercet/base/errors.h>
#include <tercet/checks/solid_checks.h>
#include <tercet/checks/speed_check.h>
#include <tercet/checks/steadiness.h>
#include <tercet/problem/alpha.h>
#include <tercet/sampling/block_averager.h>
#include <tercet/sampling/exact_solution.h>
#include <tercet/solver/solver.h>

// The members of Solver that give it its first state, from formulas or from a saved run.
namespace tercet::internal
{
  void Solver::fit_mesh_to_initial_state(const Overlay &overlay)
  {
    while (blocks.max_level() > 0)
      {
        const LookAhead ahead = look_ahead();
        const std::vector<BlockId> sampled = blocks.forest().owned;
        if (!adapt(
              criterion
                .judge(
                  filled_state(), ahead, RefinementCriterion::Pass::initial, overlay.hides_detail)
                .changes))
          break;
        sample_initial_state(sampled, overlay);
      }
  }

  void Solver::start(const double time, const Overlay &overlay)
  {
    run.time = run.outflows_since = run.watch.inlet_totals_until = time;
    sample_initial_state({}, overlay);
    check_law();
    fit_mesh_to_initial_state(overlay);
    if (bodies)
      require_sound_solid(parts);

    if (!is_local(own_settings.scheme) && own_settings.scheme.alpha.empty())
      {
        run.alpha = automatic_alpha(parts, cells);
        rebuild_operator();
      }
    run.ranges = initial_ranges(parts, cells);
    blocks.communicator().together([&] { exact = make_exact_solution(parts); });
    blocks.communicator().together([&] { stepper.scratch(); });
    run.initial_integrals = statistics().integrals;
    stepper.rate(*stage_operator, cells, run.time);
    if (!recorded)
      return;
    blocks.communicator().together([&] { recorded->clear(); });
    update_records();
  }

  void Solver::check_law()
  {
    // Applying the operator evaluates every formula where the first stage will.
    if (!equation->terms.empty() || !equation->flux.speed_keys.empty() ||
        equation->flux.varies_in_space)
      {
        equation->faults = {};
        Field &result = stepper.scratch()[0];
        stage_operator->apply({cells, nullptr, result, run.time});
        const std::string fault = blocks.communicator().first_text(equation->faults.first);
        if (!fault.empty())
          throw InputError(fault);
      }

    if (const std::string misfit = check_speeds(parts, cells, run.time); !misfit.empty())
      throw InputError(misfit);

    if (const StateFunction &steady = own_settings.background_state)
      if (const std::string misfit = unsteadiness(parts, steady, 0.); !misfit.empty())
        throw InputError(
          locate(own_settings, "Background state") + " is not steady: " + misfit +
          ".\nIts fluxes must balance its sources, also at walls and across periodic sides." +
          (own_settings.equation.viscosity ? "\nViscosity does not count in that balance." : ""));
  }

  void Solver::sample_initial_state(const std::vector<BlockId> &sampled_blocks,
                                    const Overlay &overlay)
  {
    // A bad bed would otherwise show as a bad initial state.
    if (terrain)
      terrain->require_sound(true);
    blocks.communicator().together([&] {
      BlockMap<CellArray> sampled;
      for (std::size_t b = 0; b < sampled_blocks.size(); ++b)
        sampled[sampled_blocks[b]] = std::move(cells[b]);

      BlockAverager averager(parts, own_settings.initial_state, "Initial state");
      cells = Field(blocks.n_blocks());
      for (int b = 0; b < blocks.n_blocks(); ++b)
        if (const auto known = sampled.find(blocks.block(b)); known != sampled.end())
          cells[b] = std::move(known->second);
        else
          {
            cells[b] = CellArray(blocks.cells_and_ghosts(), equation->n_stored());
            if (terrain)
              terrain->fill(blocks.block(b), cells[b].view());
            averager.average_block(blocks.block(b), 0., cells[b].view());
            if (parts.background != nullptr)
              background.correct(blocks.block(b), cells[b].view());
            if (overlay.apply)
              overlay.apply(blocks.block(b), cells[b].view());
          }
    });
    sides.forget();
    rebuild_operator();
    if (overlay.apply && bodies)
      bodies->fill(cells);

    // This refuses a bad prescribed state before the indicator sees it.
    stepper.rate(*stage_operator, cells, run.time);
  }

  void Solver::restore(const Progress &saved,
                       const std::function<bool(const BlockId &)> &is_refined,
                       const std::function<void(const BlockMesh &, Field &, SideMemory &)> &read)
  {
    for (int level = 0; level < blocks.max_level(); ++level)
      {
        std::vector<Change> changes;
        blocks.communicator().together([&] {
          for (const BlockId &id : blocks.forest().owned)
            changes.push_back(id.level == level && is_refined(id) ? Change::refine : Change::keep);
        });
        adapt(changes);
      }
    run = saved;
    if (!blocks.communicator().is_root())
      run.outflows.clear();
    run.outflows.resize(2UL * blocks.dimension() * equation->n_components());
    run.ranges.resize(equation->n_components());
    blocks.communicator().together([&] {
      blocks.resize(cells, equation->n_stored());
      if (terrain)
        terrain->fill(cells);
      if (recorded)
        blocks.resize(recorded->cells, recorded->size());
      sides.forget();
      exact = make_exact_solution(parts);
    });
    read(blocks, cells, sides);
    if (run.alpha.empty())
      run.alpha = automatic_alpha(parts, cells);
    rebuild_operator();
    if (bodies && run.steady.top_level < 0)
      require_sound_solid(parts);

    // A bad prescribed state is refused before the output folder is touched.
    try
      {
        stepper.rate(*stage_operator, cells, run.time);
      }
    catch (const RunError &error)
      {
        throw InputError(error.what());
      }
  }
} // namespace tercet::internal
