#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/checks/solid_checks.h>
#include <tercet/checks/speed_check.h>
#include <tercet/checks/steadiness.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/measurements/loads.h>
#include <tercet/problem/alpha.h>
#include <tercet/problem/schedule.h>
#include <tercet/problem/sides.h>
#include <tercet/problem/step_method.h>
#include <tercet/sampling/block_averager.h>
#include <tercet/sampling/exact_solution.h>
#include <tercet/solver/solver.h>
#include <tercet/sources/source_term.h>

namespace tercet::internal
{
  namespace
  {
    /// The budget counts three arrays for each. The terrain has about one's worth, and each record
    /// two arrays.
    int components_to_budget(const Settings &settings, const Physics &physics)
    {
      const auto n_records = static_cast<int>(record_names(settings.output).size());
      return physics.n_stored() + (physics.info.has_bed ? 1 : 0) + (2 * n_records + 2) / 3;
    }
  } // namespace

  Solver::Solver(Settings settings, const Catalogue &catalogue, const Communicator &communicator)
    : own_settings(without_unused_times(std::move(settings)))
    , equation(with_source(own_settings, catalogue.make_physics(own_settings)))
    , reconstructor(catalogue.reconstructor(own_settings))
    , budget(own_settings, components_to_budget(own_settings, *equation), communicator)
    , blocks(budget.require_base_mesh(own_settings), communicator)
    , background(parts)
    , bodies(own_settings.solid.shape ? std::make_unique<Solid>(own_settings, *equation, blocks)
                                      : nullptr)
    , media(equation->flux.medium
              ? std::make_unique<Media>(
                  own_settings, *equation, blocks, can_be_free(own_settings.boundary_state))
              : nullptr)
    , terrain(equation->info.has_bed ? std::make_unique<Terrain>(own_settings, blocks) : nullptr)
    , parts{{own_settings, *equation, blocks, bodies.get(), media.get(), terrain.get()},
            *reconstructor,
            run.alpha,
            run.ranges,
            timings,
            own_settings.background_state ? &background : nullptr}
    , sides(parts)
    , stepper(parts)
    , criterion(parts)
    , meter(parts)
  {
    equation->tune(own_settings.scheme.vectorize, rate_weights(parts, *reconstructor));

    if (bodies && communicator.size() > 1)
      blocks.balance(buried_blocks());
    if (bodies)
      {
        // The size of the band is known only once it is built.
        communicator.together([&] { bodies->update(); });
        budget.require_base_mesh(own_settings, count_band_cells(blocks, bodies.get()));
      }
    run.ranges.resize(equation->n_components());
    run.outflows.resize(2UL * blocks.dimension() * equation->n_components());
    run.alpha = given_alpha(own_settings, equation->n_components());
    if (is_steady(own_settings))
      search.emplace(parts);
    if (!record_names(own_settings.output).empty())
      recorded = std::make_unique<Records>(parts, run.probe_records);
  }

  void Solver::fit_mesh_to_initial_state(const Overlay &overlay)
  {
    while (blocks.max_level() > 0)
      {
        const LookAhead ahead = look_ahead();
        const std::vector<BlockId> sampled = blocks.forest().owned;
        if (!adapt(
              criterion.judge(filled_state(), ahead, RefinementCriterion::Pass::initial).changes))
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

  void Solver::update_records()
  {
    if (!recorded || recorded->has_read(run.time))
      return;
    const Timings::Scope scope(timings, Timings::output);
    if (const std::vector<int> *readers = recorded->prepare())
      state_with_ghosts(*readers);
    recorded->read(cells, run.time);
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
    require_sound_terrain();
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
            if (overlay)
              overlay(blocks.block(b), cells[b].view());
          }
    });
    sides.forget();
    rebuild_operator();
    if (overlay && bodies)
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

  bool Solver::at_end() const
  {
    return search ? has_settled() || run.step >= own_settings.steady.most_steps
                  : run.time >= own_settings.end_time;
  }

  void Solver::step(const double stop)
  {
    if (search)
      return step_towards_steady_state();
    update_records();
    if (blocks.max_level() > 0 &&
        (regrid_is_requested ||
         regrid_is_due(
           parts, run, longest_step(parts, stepper.rate(*stage_operator, cells, run.time)))))
      regrid();
    update_records();
    take_in_inflow();
    before_step = run;
    stepper.step(*stage_operator, cells, run, std::min(stop, next_stop(own_settings, run.time)));
  }

  Progress Solver::total_progress() const
  {
    Progress total = run;
    blocks.communicator().sum(total.outflows);
    return total;
  }

  std::array<double, 6> Solver::outflow_rates()
  {
    if (outer_sides(own_settings).empty())
      return {};

    OutflowMeter &outflows = stage_operator->outflows;
    if (!outflows.holds_step)
      {
        stage_operator->apply({cells, nullptr, stepper.scratch()[0], run.time});
        outflows.begin_step();
        outflows.add_stage(1., 1.);
      }
    return outflows.first_rates();
  }

  std::string Solver::explain_last_step() const
  {
    return stepper.explain_last_step(*stage_operator, cells, run.time);
  }

  void Solver::keep_fallback()
  {
    fallback = {before_step, {}};
    fallback->cells.swap(stepper.scratch()[0]);
    // The records have yet to take in the last step.
    if (recorded)
      blocks.resize(fallback->records, recorded->size());
    for (std::size_t b = 0; b < fallback->records.size(); ++b)
      copy_cells(
        recorded->cells[b].view(), blocks.cells(), recorded->size(), fallback->records[b].view());
    blocks.communicator().together([&] { stepper.scratch(); });
  }

  void Solver::return_to_fallback()
  {
    run = fallback->progress;
    cells.swap(fallback->cells);
    if (recorded)
      recorded->cells.swap(fallback->records);
    sides.forget();
    take_new_state();
  }

  void Solver::take_new_state()
  {
    fallback.reset();
    stepper.forget_rate();
    inflow_is_unknown = true;
    stage_operator->outflows.holds_step = false;
    ++new_states;
    if (recorded)
      recorded->forget_last_reading();
    update_records();
  }

  bool Solver::has_warned_of(const std::string &topic) const
  {
    return std::any_of(run.warnings.begin(), run.warnings.end(), [&](const Warning &warning) {
      return warning.topic == topic;
    });
  }

  void Solver::warn(const std::string &topic, const std::string &text)
  {
    if (!text.empty() && !has_warned_of(topic))
      run.warnings.push_back({topic, text});
  }

  void Solver::widen_by_inflow(const double time, Ranges &ranges)
  {
    internal::widen_by_inflow(parts, stage_operator->ghosts.boundaries, time, ranges);
  }

  const Field &Solver::state_with_ghosts()
  {
    stage_operator->ghosts.fill_all(cells, run.time);
    return cells;
  }

  const Field &Solver::state_with_ghosts(const std::vector<int> &wanted)
  {
    GhostFiller &ghosts = stage_operator->ghosts;
    ghosts.start(cells, run.time);
    ghosts.finish();
    for (const int b : wanted)
      ghosts.fill(b, cells);
    return cells;
  }

  std::vector<double> Solver::loads()
  {
    return bodies ? measure_loads(
                      parts, state_with_ghosts(bodies->cut_blocks()), run.time, run.ranges.data())
                  : std::vector<double>();
  }

  SolidSurface Solver::surface(const bool with_facets)
  {
    state_with_ghosts(bodies->cut_blocks());
    SolidSurface result;
    blocks.communicator().together(
      [&] { result = measure_surface(parts, cells, run.time, run.ranges.data(), with_facets); });
    result.step = run.step;
    return result;
  }

  void Solver::require_sound_terrain()
  {
    if (!terrain)
      return;
    blocks.communicator().together([&] {
      for (const BlockId &id : blocks.forest().owned)
        {
          terrain->bed(id);
          terrain->ground(id);
        }
      if (!terrain->complaint().empty())
        fail(run.step == 0, terrain->complaint());
    });
  }

  void Solver::rebuild_operator()
  {
    stage_operator.reset();
    if (terrain)
      terrain->tidy();
    require_sound_terrain();
    if (media)
      media->tidy();
    if (bodies)
      blocks.communicator().together([&] { bodies->update(); });
    stage_operator = std::make_unique<StageOperator>(parts, sides);
    stepper.forget_rate();
    inflow_is_unknown = true;
  }

  void Solver::take_in_inflow()
  {
    if (!any_is_bounded(run.ranges) || !inflow_is_unknown)
      return;
    widen_by_inflow(run.time, run.ranges);
    inflow_is_unknown = any_side_changes(own_settings);
  }

  void Solver::require_admissible(const Field &field) const
  {
    blocks.communicator().together([&] {
      for (int b = 0; b < blocks.n_blocks(); ++b)
        if (!equation->admissible(field[b].view(), blocks.cells()))
          for_each_index(blocks.cells(), [&](const Index &cell) {
            const BlockId &id = blocks.block(b);
            if (!equation->admissible(field[b].view(), box_at(cell)))
              throw InputError("The cell at " +
                               position_text(blocks.centre(id.level, blocks.first_cell(id) + cell),
                                             blocks.dimension()) +
                               " was given " +
                               state_text(equation->info.conserved, field[b].view(), cell) +
                               ", but " + equation->admissibility_rule + ". No cell was changed.");
          });
    });
  }

  void Solver::change_state(const std::function<void(Field &)> &change)
  {
    update_records();
    Field &copy = stepper.scratch()[0];
    for (int b = 0; b < blocks.n_blocks(); ++b)
      copy_cells(cells[b].view(), blocks.cells(), equation->n_stored(), copy[b].view());
    change(copy);
    if (bodies)
      bodies->fill(copy);
    require_admissible(copy);
    cells.swap(copy);
    drop_exceeded_ranges(parts, cells, run.ranges);
    take_new_state();
  }

  void Solver::apply_operator(const double time,
                              const std::function<void(Field &)> &write,
                              const std::function<void(const Field &)> &read)
  {
    auto &[source, result] = stepper.scratch();
    write(source);
    if (bodies)
      bodies->fill(source);
    if (terrain)
      terrain->fill(source);
    require_admissible(source);
    const Ranges own_ranges = run.ranges;
    widen_by_inflow(time, run.ranges);
    drop_exceeded_ranges(parts, source, run.ranges);
    stage_operator->apply({source, nullptr, result, time});
    run.ranges = own_ranges;
    const std::string complaint =
      blocks.communicator().first_text(stage_operator->ghosts.boundaries.complaint());
    if (!complaint.empty())
      throw RunError(complaint);
    read(result);
  }
} // namespace tercet::internal
