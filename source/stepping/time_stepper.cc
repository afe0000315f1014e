#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/problem/schedule.h>
#include <tercet/problem/step_method.h>
#include <tercet/scheme/extremes.h>
#include <tercet/stepping/time_stepper.h>

namespace tercet::internal
{
  namespace
  {
    /// At the default CFL number, a whole step is stable up to 1.6 times the planned diffusive
    /// rate.
    constexpr double most_diffusive_excess = 1.5;

    /// In one retry. A stage that was far too long may have made up the coefficients of the next.
    constexpr double most_shortening = 16.;

    /// The CFL number knows nothing of a source, which in cold gas can need a far shorter step.
    int most_halvings(const Physics &physics)
    {
      return physics.has_source ? 30 : 10;
    }

    std::string cannot_go_on(const double time)
    {
      return "The run cannot go on at t = " + to_text(time, 10) + ": ";
    }
  } // namespace

  TimeStepper::TimeStepper(const Problem &problem)
    : problem(problem)
    , inflow_limit(problem)
    , term_limit(problem)
  {}

  void TimeStepper::seek_extremes()
  {
    if (first_watched_variable(problem.physics) < problem.physics.n_components())
      found_extremes.resize(problem.physics.n_components());
  }

  std::array<Field, 2> &TimeStepper::scratch()
  {
    for (Field &field : stages)
      problem.mesh.resize(field, problem.physics.n_components());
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
    Attempt attempt;
    agree(stage_operator, findings, time, attempt);
    known_rate = std::max(attempt.cell_rate, attempt.boundary_rate);
    return *known_rate;
  }

  StepLength TimeStepper::first_try(StageOperator &stage_operator,
                                    const Field &state,
                                    const double time,
                                    const double stop)
  {
    const double waves = rate(stage_operator, state, time);
    StepLength step = term_limit.limit({state, stage_operator.widths, time}, waves, stop);
    step.shorten(inflow_limit.limit(time, step.allowed, stop), StepCause::sides_in_time);
    return step;
  }

  double
  TimeStepper::stable_step(StageOperator &stage_operator, const Field &state, const double time)
  {
    return term_limit
      .limit({state, stage_operator.widths, time},
             rate(stage_operator, state, time),
             problem.settings.end_time)
      .allowed;
  }

  void TimeStepper::step(StageOperator &stage_operator,
                         Field &state,
                         Progress &progress,
                         const double stop)
  {
    const Settings &settings = problem.settings;
    const double time = progress.time;
    length = first_try(stage_operator, state, time, stop);
    hopeless_place.reset();

    for (int retries = 0, halvings = 0;; ++retries)
      {
        const double longest = length.allowed;
        if (!(longest > std::max(1e-13 * time, 1e-16 * settings.end_time)))
          fail_vanishing(stage_operator, state, time, longest);
        const double end = end_of_step(time, longest, stop);
        const double dt = end == stop ? stop - time : longest;

        problem.physics.alarms.seeks_faults = halvings > 0;
        const Attempt attempt = try_step(stage_operator, state, time, dt, end);
        if (attempt.outcome == Attempt::succeeded)
          {
            state.swap(stages[0]);
            known_rate = std::max(attempt.cell_rate, attempt.end_boundary_rate);
            progress.time = end;
            progress.dt = dt;
            progress.step += 1;
            progress.cell_steps += problem.mesh.n_global_cells();
            progress.repaired_cells += attempt.repaired_cells;
            progress.retries += retries;
            stage_operator.outflows.add_step(dt, progress.outflows);
            stage_operator.open_sides.end_step(end, dt);
            return;
          }
        if (attempt.outcome == Attempt::inadmissible && ++halvings > most_halvings(problem.physics))
          fail_inadmissible(stage_operator, state, time);
        if (attempt.outcome == Attempt::too_long_for_diffusion)
          length.shorten(
            std::max(courant_number(problem) / attempt.diffusive_rate, dt / most_shortening),
            StepCause::diffusion);
        else
          length.shorten(0.5 * dt,
                         attempt.outcome == Attempt::inadmissible ? StepCause::admissibility
                                                                  : StepCause::speed_up);
      }
  }

  TimeStepper::Attempt TimeStepper::try_step(StageOperator &stage_operator,
                                             Field &state,
                                             const double time,
                                             const double dt,
                                             const double end)
  {
    if (is_local(problem.settings.scheme))
      {
        const Timings::Scope scope(problem.timings, Timings::ghosts);
        stage_operator.ghosts.boundaries.prepare_step(time, time + 0.5 * dt, end);
      }

    problem.physics.alarms.fault.clear();
    stage_operator.outflows.begin_step();
    const bool is_watched = !found_extremes.empty();

    // The stages take turns with the two arrays, so that the last one writes to the first.
    const std::vector<Substep> &method = substeps(problem);
    std::size_t turn = (method.size() - 1) % 2;
    Field *input = &state;
    Attempt attempt;
    for (const Substep &substep : method)
      {
        Field &result = scratch()[turn];
        run_stage(stage_operator,
                  {*input,
                   substep.weight < 1. ? &state : input,
                   result,
                   substep.time == 1. ? end : time + substep.time * dt,
                   substep.length * dt,
                   substep.weight,
                   &substep == &method.back(),
                   substep.lead,
                   end,
                   is_watched && &substep == &method.back() ? found_extremes.data() : nullptr},
                  attempt);
        stage_operator.outflows.add_stage(substep.length, substep.weight);
        if (substep.time == 1.)
          attempt.end_boundary_rate = attempt.boundary_rate;
        input = &result;
        turn = 1 - turn;

        if (term_limit.is_too_stiff(dt, attempt.stiffness) ||
            dt * attempt.face_rate > most_inflow_speedup * most_cells_crossed(problem))
          attempt.outcome = Attempt::too_long;
      }

    // A source may stir up waves where there were none.
    if (attempt.outcome == Attempt::succeeded && !problem.settings.source.empty() &&
        dt * attempt.cell_rate > 1.5 * courant_number(problem))
      attempt.outcome = Attempt::too_long;
    return attempt;
  }

  void TimeStepper::run_stage(StageOperator &stage_operator, const Stage &stage, Attempt &attempt)
  {
    if (attempt.outcome != Attempt::succeeded)
      return;
    Alarms &alarms = problem.physics.alarms;
    alarms.stiffness = alarms.face_rate = alarms.diffusive_rate = 0.;
    bool admissible = agree(stage_operator, stage_operator.apply(stage), stage.time, attempt);

    // The step's length comes from its start, but a prescribed state may speed up within it.
    if (stage.dt * attempt.boundary_rate > most_inflow_speedup * courant_number(problem))
      attempt.outcome = Attempt::too_long;
    else if (stage.dt * attempt.diffusive_rate >
             most_diffusive_excess * problem.settings.scheme.cfl)
      attempt.outcome = Attempt::too_long_for_diffusion;
    if (admissible || attempt.outcome != Attempt::succeeded)
      return;

    const Timings::Scope scope(problem.timings, Timings::kernel);
    const Communicator &communicator = problem.mesh.communicator();
    RepairMarks &marks = stage_operator.repair_marks();
    marks.clear();
    while (!admissible)
      {
        holds_hopeless_cell = !marks.mark_inadmissible(stage.result);
        if (communicator.any(holds_hopeless_cell))
          {
            const auto &[b, cell] = marks.beyond_repair;
            hopeless_place =
              holds_hopeless_cell ? std::optional(problem.mesh.centre_of(b, cell)) : std::nullopt;
            attempt.outcome = Attempt::inadmissible;
            return;
          }
        marks.spread();
        admissible = agree(stage_operator, stage_operator.redo(stage, marks), stage.time, attempt);
      }
    attempt.repaired_cells += communicator.sum(marks.count());
  }

  bool TimeStepper::agree(const StageOperator &stage_operator,
                          const Findings &findings,
                          const double time,
                          Attempt &attempt)
  {
    const Timings::Scope scope(problem.timings, Timings::waiting);
    const Boundaries &boundaries = stage_operator.ghosts.boundaries;
    const std::string &complaint = boundaries.complaint();
    worst = {complaint.empty() ? 0. : 1.,
             findings.admissible ? 0. : 1.,
             findings.rate,
             boundaries.prescribed.rate().value,
             problem.physics.alarms.stiffness,
             problem.physics.alarms.face_rate,
             problem.physics.alarms.diffusive_rate};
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
    attempt.cell_rate = worst[2];
    attempt.boundary_rate = worst[3];
    attempt.stiffness = worst[4];
    attempt.face_rate = worst[5];
    attempt.diffusive_rate = worst[6];
    return worst[1] == 0.;
  }

  void TimeStepper::fail_at_fault(const double time) const
  {
    const std::string fault = problem.mesh.communicator().first_text(problem.physics.alarms.fault);
    if (!fault.empty())
      throw LawError(cannot_go_on(time) + fault);
  }

  void TimeStepper::fail_inadmissible(StageOperator &stage_operator,
                                      const Field &state,
                                      const double time) const
  {
    fail_at_fault(time);
    const BlockMesh &mesh = problem.mesh;
    std::string message;
    if (holds_hopeless_cell)
      {
        const auto &[b, cell] = stage_operator.repair_marks().beyond_repair;
        message = cannot_go_on(time) + "the cell at " +
                  position_text(mesh.centre_of(b, cell), mesh.dimension()) +
                  " turns non-finite or inadmissible (" + problem.physics.admissibility_rule +
                  "), even at first order and with the step halved " +
                  std::to_string(most_halvings(problem.physics)) +
                  " times.\nBefore the step it held " +
                  state_text(problem.physics.info.conserved, state[b].view(), cell) + ".";
      }
    throw RunError(mesh.communicator().first_text(message));
  }

  void TimeStepper::fail_vanishing(const StageOperator &stage_operator,
                                   const Field &state,
                                   const double time,
                                   const double dt) const
  {
    // The search for the fastest waves also meets a speed that is not finite.
    problem.physics.alarms.seeks_faults = true;
    const std::string waves = describe_fastest_waves(
      problem, state, time, stage_operator.ghosts.boundaries.prescribed.rate());
    fail_at_fault(time);
    throw RunError(cannot_go_on(time) + "the time step has vanished (dt = " + to_text(dt, 3) +
                   ").\n" + (term_limit.cause().empty() ? waves : term_limit.cause()));
  }

  std::string TimeStepper::explain_last_step(const StageOperator &stage_operator,
                                             const Field &state,
                                             const double time) const
  {
    const BlockMesh &mesh = problem.mesh;
    switch (length.cause)
      {
        case StepCause::diffusion:
        case StepCause::source:
          return describe_fastest_term(problem,
                                       state,
                                       stage_operator.widths,
                                       time,
                                       std::min(length.by_waves, problem.settings.end_time),
                                       length.cause);
        case StepCause::law_in_time:
          if (!problem.physics.flux_varies_in_time)
            return "A source changes that quickly with t.";
          return "A flux or a source changes that quickly with t. " +
                 describe_fastest_waves(
                   problem, state, std::min(time + length.by_waves, problem.settings.end_time), {});
        case StepCause::sides_in_time:
          return "Boundary state, or the kind of a side, changes that quickly with t.";
        case StepCause::admissibility:
          return mesh.communicator().first_text(
            !hopeless_place ? ""
                            : "Longer steps leave the cell at " +
                                position_text(*hopeless_place, mesh.dimension()) +
                                " inadmissible (" + problem.physics.admissibility_rule + ").");
        default:
          return describe_fastest_waves(
            problem, state, time, stage_operator.ghosts.boundaries.prescribed.rate());
      }
  }
} // namespace tercet::internal
