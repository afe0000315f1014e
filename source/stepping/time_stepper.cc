#include <tercet/base/errors.h>
#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/problem/schedule.h>
#include <tercet/problem/sides.h>
#include <tercet/problem/step_method.h>
#include <tercet/scheme/extremes.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/time_stepper.h>

namespace tercet::internal
{
  namespace
  {
    /// A step below the first share of the time hardly changes that. With one below the second
    /// share of the run, it would never end.
    constexpr double least_share_of_time = 1e-13;
    constexpr double least_share_of_run = 1e-16;
  } // namespace

  TimeStepper::TimeStepper(const SolverParts &problem)
    : problem(problem)
    , term_limit(problem)
    , law_limit(problem)
    , inflow_limit(problem)
    , scales(problem.physics.n_components())
    , source_solver(problem)
  {
    if (is_steady(problem.settings) && is_held_by_sides(problem.settings) &&
        LocalSteps::serves(problem))
      local_steps.emplace(problem);
  }

  const std::string &TimeStepper::cause_of_short_steps() const
  {
    for (const auto &limit : limits)
      if (!limit->note.empty())
        return limit->note;
    return limits[0]->note;
  }

  void TimeStepper::seek_extremes()
  {
    if (first_watched_variable(problem.physics) < problem.physics.n_components())
      found_extremes.resize(problem.physics.n_components());
  }

  std::array<Field, 2> &TimeStepper::scratch()
  {
    for (Field &field : stages)
      problem.mesh.resize(field, problem.physics.n_stored());
    arrays_are_intact = false;
    return stages;
  }

  double TimeStepper::rate(StageOperator &stage_operator, const Field &state, const double time)
  {
    if (known_rate)
      return *known_rate;
    const Timings::Scope scope(problem.timings, Timings::kernel);
    stage_operator.ghosts.boundaries.set_time(time);
    Findings findings;
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      findings.rate =
        std::max(findings.rate,
                 problem.physics.largest_rate(state[b].view(),
                                              problem.mesh.cells(),
                                              rate_widths(stage_operator.widths.of_block(b)),
                                              stage_operator.widths.place(b, time)));
    StageRates rates;
    agree(stage_operator, findings, time, rates);
    known_rate = std::max(rates.cells, rates.sides);
    return *known_rate;
  }

  void TimeStepper::find_scales(const Field &state)
  {
    const Timings::Scope scope(problem.timings, Timings::kernel);
    std::fill(scales.begin(), scales.end(), 0.);
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      for_each_box_of(&Band::gas, problem.solid, b, problem.mesh.cells(), [&](const Box &cells) {
        problem.physics.raise_scales(state[b].view(), cells, scales.data());
      });
    problem.mesh.communicator().max(scales.data(), static_cast<int>(scales.size()));
  }

  StepLength TimeStepper::plan(StageOperator &stage_operator,
                               const Field &state,
                               const double time,
                               const double stop,
                               const int n_limits)
  {
    const double waves = rate(stage_operator, state, time);
    if (std::any_of(limits.begin(), limits.end(), std::mem_fn(&StepLimit::needs_scales)))
      find_scales(state);

    const double by_waves = longest_step(problem, waves);
    StepLength step = {by_waves, StepCause::waves, by_waves};
    // A steady run takes only the first limit, since the others follow what changes in time.
    for (int k = 0; k < (is_steady(problem.settings) ? 1 : n_limits); ++k)
      limits[k]->shorten({state, stage_operator.widths, time, stop, waves, scales.data()}, step);
    return step;
  }

  StepLength TimeStepper::first_try(StageOperator &stage_operator,
                                    const Field &state,
                                    const double time,
                                    const double stop)
  {
    return plan(stage_operator, state, time, stop, static_cast<int>(limits.size()));
  }

  double
  TimeStepper::stable_step(StageOperator &stage_operator, const Field &state, const double time)
  {
    const StepLength step = plan(
      stage_operator, state, time, problem.settings.end_time, static_cast<int>(limits.size()) - 1);
    // Unless it is explicit, a source shortens only the first few steps.
    return step.cause == StepCause::source &&
               problem.settings.scheme.sources != SourceTreatment::always_explicit
             ? longest_step(problem, step.transport_rate)
             : step.allowed;
  }

  void TimeStepper::step(StageOperator &stage_operator,
                         Field &state,
                         Progress &progress,
                         const double stop)
  {
    const Settings &settings = problem.settings;
    const double time = progress.time;
    length = first_try(stage_operator, state, time, stop);
    // Where nothing moves, a steady run has no end time to step to.
    if (std::isinf(length.allowed) && is_steady(settings))
      length.allowed = std::isinf(length.by_stiffness) ? 1. : length.by_stiffness;
    hopeless.reset();
    quick_source = term_limit.source_rates;

    for (int retries = 0, halvings = 0;; ++retries)
      {
        const double longest = length.allowed;
        if (!(longest >
              std::max(least_share_of_time * time, least_share_of_run * settings.end_time)))
          fail_vanishing(stage_operator, state, time, longest);
        const double planned = problem.solid != nullptr ? even_step(time, longest, stop) : longest;
        const double end = end_of_step(time, planned, stop);
        const double dt = end == stop ? stop - time : planned;

        problem.physics.faults.is_searching = halvings > 0;
        const bool is_stretched =
          local_steps && local_steps->plan(state, stage_operator.widths, length, dt, progress.step);
        const Attempt attempt = try_step(stage_operator, state, time, dt, end, is_stretched);
        if (attempt.outcome == Attempt::succeeded)
          {
            note_source(attempt, time, dt);
            state.swap(stages[0]);
            known_rate = std::max(attempt.rates.cells, attempt.final_side_rate);
            progress.time = end;
            progress.dt = dt;
            progress.step += 1;
            progress.cell_steps += problem.mesh.n_global_cells();
            progress.repaired_cells += attempt.repaired_cells;
            progress.retries += retries;
            stage_operator.outflows.add_step(dt, progress.outflows);
            stage_operator.dry_blocks.end_step();
            stage_operator.open_sides.end_step(end, dt);
            return;
          }
        if (attempt.outcome != Attempt::inadmissible)
          continue;
        if (++halvings > most_halvings())
          fail_inadmissible(state, time);
        length.shorten(0.5 * dt, StepCause::admissibility);
      }
  }

  void TimeStepper::note_source(const Attempt &attempt, const double time, const double dt)
  {
    if (attempt.has_switched && switch_text.empty())
      switch_text = problem.mesh.communicator().first_text(
        quick_source.switching_key != nullptr
          ? *quick_source.switching_key +
              " changes abruptly within the step from t = " + to_text(time)
          : "");
    if (dt > length.longest_explicit && source_note.empty() &&
        problem.settings.scheme.sources == SourceTreatment::automatic)
      source_note = describe_quick_source(problem, quick_source, time, dt) +
                    ",\nand so is solved cell by cell while that lasts." +
                    (record_names(problem.settings.output).empty()
                       ? ""
                       : "\nMaxima, time integrals and arrivals are read between steps, and so "
                         "miss what it does within one.");
  }

  TimeStepper::Attempt TimeStepper::try_step(StageOperator &stage_operator,
                                             Field &state,
                                             const double time,
                                             const double dt,
                                             const double end,
                                             const bool is_stretched)
  {
    if (is_local(problem.settings.scheme))
      {
        const Timings::Scope scope(problem.timings, Timings::ghosts);
        stage_operator.ghosts.boundaries.prepare_step(time, time + 0.5 * dt, end);
      }

    problem.physics.faults.first.clear();
    stage_operator.outflows.begin_step();
    stage_operator.dry_blocks.begin_step(state, arrays_are_intact);
    scratch();
    arrays_are_intact = true;
    const bool is_watched = !found_extremes.empty();

    // A source that is solved cell by cell needs stages that are true to the time.
    const bool takes_any_way = is_steady(problem.settings) && is_held_by_sides(problem.settings) &&
                               dt <= length.longest_explicit;
    const std::vector<Substep> &method =
      takes_any_way ? steady_substeps(problem) : substeps(problem);

    // The stages take turns with the two arrays, so that the last one writes to the first.
    std::size_t turn = (method.size() - 1) % 2;
    Field *input = &state;
    Attempt attempt;
    for (const Substep &substep : method)
      {
        Field &result = stages[turn];
        const bool is_last = &substep == &method.back();
        const Stage stage = {*input,
                             substep.weight < 1. ? &state : input,
                             result,
                             substep.time == 1. ? end : time + substep.time * dt,
                             substep.length * dt,
                             substep.weight,
                             is_last,
                             substep.lead,
                             end,
                             is_watched && is_last ? found_extremes.data() : nullptr,
                             scales.data(),
                             dt > length.longest_explicit,
                             true};
        if (is_stretched)
          run_stretched_stage(stage_operator, stage, dt, attempt);
        else
          run_stage(stage_operator, stage, dt, attempt);
        if (stage.solves_source_by_cell && attempt.outcome == Attempt::succeeded)
          add_source(stage_operator,
                     stage,
                     state,
                     {time, is_last ? dt : (&substep + 1)->time * dt, input == &state},
                     dt,
                     attempt);
        if (attempt.outcome != Attempt::succeeded)
          break;
        stage_operator.outflows.add_stage(substep.length / share_of_step(method), substep.weight);
        if (substep.time == 1.)
          attempt.final_side_rate = attempt.rates.sides;
        input = &result;
        turn = 1 - turn;
      }
    return attempt;
  }

  void TimeStepper::run_stage(StageOperator &stage_operator,
                              const Stage &stage,
                              const double dt,
                              Attempt &attempt)
  {
    const Findings findings = stage_operator.apply(stage);
    const bool admissible = agree(stage_operator, findings, stage.time, attempt.rates);
    if (!admissible || stage.solves_source_by_cell)
      attempt.rates.cells = 0.; // It is known only after the repair, or the source.
    attempt.has_switched |= attempt.rates.has_switched;
    if (attempt.rates.has_switched ||
        dt * attempt.rates.terms.stiffness > longest_stiff_step(problem))
      quick_source = findings.term_rates;

    bool is_outrun = must_retry(problem, attempt.rates, *known_rate, dt, length);
    if (!is_outrun && !admissible)
      {
        if (repair(stage_operator, stage, attempt))
          is_outrun = must_retry(problem, attempt.rates, *known_rate, dt, length);
        else
          attempt.outcome = Attempt::inadmissible;
      }
    if (is_outrun)
      attempt.outcome = Attempt::outrun;
  }

  void TimeStepper::run_stretched_stage(StageOperator &stage_operator,
                                        const Stage &stage,
                                        const double dt,
                                        Attempt &attempt)
  {
    Stage plain = stage;
    plain.start = &stage.state;
    plain.weight = 1.;
    plain.wants_rate = false;
    plain.extremes = nullptr;
    run_stage(stage_operator, plain, dt, attempt);
    if (attempt.outcome != Attempt::succeeded)
      return;
    local_steps->stretch(stage);
    if (stage.wants_rate &&
        !agree(stage_operator, stage_operator.inspect(stage), stage.time, attempt.rates))
      attempt.outcome = Attempt::inadmissible;
  }

  void TimeStepper::add_source(StageOperator &stage_operator,
                               const Stage &stage,
                               const Field &start,
                               const SourceSolver::Times &times,
                               const double dt,
                               Attempt &attempt)
  {
    const std::optional<BlockCell> failure =
      source_solver.add_to(stage, start, times, stage_operator.widths);
    Findings findings = stage_operator.inspect(stage);
    findings.admissible = findings.admissible && !failure;
    if (!agree(stage_operator, findings, stage.time, attempt.rates))
      {
        hopeless = failure;
        attempt.outcome = Attempt::inadmissible;
      }
    else if (must_retry(problem, attempt.rates, *known_rate, dt, length))
      attempt.outcome = Attempt::outrun;
  }

  /// Returns whether first-order fluxes have made the result admissible.
  bool TimeStepper::repair(StageOperator &stage_operator, const Stage &stage, Attempt &attempt)
  {
    const Timings::Scope scope(problem.timings, Timings::kernel);
    const Communicator &communicator = problem.mesh.communicator();
    RepairMarks &marks = stage_operator.repair_marks();
    marks.clear();
    for (bool admissible = false; !admissible;)
      {
        const bool is_hopeless = !marks.mark_inadmissible(stage.result);
        if (communicator.any(is_hopeless))
          {
            const auto &[b, cell] = marks.beyond_repair;
            hopeless = is_hopeless ? std::optional(BlockCell{b, cell}) : std::nullopt;
            return false;
          }
        marks.spread();
        admissible =
          agree(stage_operator, stage_operator.redo(stage, marks), stage.time, attempt.rates);
      }
    attempt.repaired_cells += communicator.sum(marks.count());
    return true;
  }

  bool TimeStepper::agree(const StageOperator &stage_operator,
                          const Findings &findings,
                          const double time,
                          StageRates &rates)
  {
    const Timings::Scope scope(problem.timings, Timings::waiting);
    const Boundaries &boundaries = stage_operator.ghosts.boundaries;
    const std::string &complaint = boundaries.complaint();
    worst = {complaint.empty() ? 0. : 1.,
             findings.admissible ? 0. : 1.,
             findings.rate,
             boundaries.prescribed.rate().value,
             findings.term_rates.stiffness,
             findings.term_rates.at_faces,
             findings.term_rates.diffusion,
             findings.term_rates.switching_key != nullptr ? 1. : 0.};
    const std::size_t n_findings = worst.size();
    const int n_extremes = findings.extremes != nullptr ? problem.physics.n_components() : 0;
    for (int c = 0; c < n_extremes; ++c)
      worst.insert(worst.end(), {-findings.extremes[c].least, findings.extremes[c].greatest});
    problem.mesh.communicator().max(worst.data(), static_cast<int>(worst.size()));
    for (int c = 0; c < n_extremes; ++c)
      findings.extremes[c] = {-worst[n_findings + 2 * c], worst[n_findings + 2 * c + 1]};

    if (worst[0] > 0.)
      problem.mesh.communicator().together([&] {
        if (!complaint.empty())
          fail(time == 0., complaint);
      });
    rates.cells = worst[2];
    rates.sides = worst[3];
    rates.terms.stiffness = worst[4];
    rates.terms.at_faces = worst[5];
    rates.terms.diffusion = worst[6];
    rates.has_switched = worst[7] > 0.;
    return worst[1] == 0.;
  }

} // namespace tercet::internal
