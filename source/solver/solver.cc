#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/measurements/loads.h>
#include <tercet/problem/alpha.h>
#include <tercet/problem/schedule.h>
#include <tercet/problem/sides.h>
#include <tercet/problem/step_method.h>
#include <tercet/solver/solver.h>
#include <tercet/sources/source_term.h>

namespace tercet::internal
{
  Solver::Solver(Settings settings, const Catalogue &catalogue, const Communicator &communicator)
    : own_settings(without_unused_times(std::move(settings)))
    , equation(with_source(own_settings, catalogue.make_physics(own_settings)))
    , reconstructor(catalogue.reconstructor(own_settings))
    , budget(own_settings, *equation, communicator)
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

  void Solver::update_records()
  {
    if (!recorded || recorded->has_read(run.time))
      return;
    const Timings::Scope scope(timings, Timings::output);
    if (const std::vector<int> *readers = recorded->prepare())
      state_with_ghosts(*readers);
    recorded->read(cells, run.time);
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
      {
        regrid();
        update_records();
      }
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
      fallback->records = recorded->copy_of_cells();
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

  void Solver::withdraw_warning(const std::string &topic)
  {
    std::vector<Warning> &all = run.warnings;
    const auto has_topic = [&](const Warning &warning) { return warning.topic == topic; };
    all.erase(std::remove_if(all.begin(), all.end(), has_topic), all.end());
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

  void Solver::rebuild_operator()
  {
    stage_operator.reset();
    if (terrain)
      {
        terrain->tidy();
        terrain->require_sound(run.step == 0);
      }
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
    doubt_steady_state(false);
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
