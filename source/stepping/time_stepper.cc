#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/problem/schedule.h>
#include <tercet/problem/step_method.h>
#include <tercet/scheme/extremes.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/inflow_step_limit.h>
#include <tercet/stepping/law_step_limit.h>
#include <tercet/stepping/term_step_limit.h>
#include <tercet/stepping/time_stepper.h>

namespace tercet::internal
{
  namespace
  {
    /// A step below the first share of the time hardly changes that. With one below the second
    /// share of the run, it would never end.
    constexpr double least_share_of_time = 1e-13;
    constexpr double least_share_of_run = 1e-16;

    /// The CFL number knows nothing of a source, which in cold gas can need a far shorter step.
    int most_halvings(const Physics &physics)
    {
      return physics.has_source() ? 30 : 10;
    }

    std::string cannot_go_on(const double time)
    {
      return "The run cannot go on at t = " + to_text(time, 10) + ": ";
    }
  } // namespace

  TimeStepper::TimeStepper(const SolverParts &problem)
    : problem(problem)
    , limits{std::make_unique<TermStepLimit>(problem),
             std::make_unique<LawStepLimit>(problem),
             std::make_unique<InflowStepLimit>(problem)}
    , scales(problem.physics.n_components())
  {}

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
    for (int k = 0; k < n_limits; ++k)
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
    return plan(stage_operator,
                state,
                time,
                problem.settings.end_time,
                static_cast<int>(limits.size()) - 1)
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
        if (!(longest >
              std::max(least_share_of_time * time, least_share_of_run * settings.end_time)))
          fail_vanishing(stage_operator, state, time, longest);
        const double end = end_of_step(time, longest, stop);
        const double dt = end == stop ? stop - time : longest;

        problem.physics.faults.is_searching = halvings > 0;
        const Attempt attempt = try_step(stage_operator, state, time, dt, end);
        if (attempt.outcome == Attempt::succeeded)
          {
            state.swap(stages[0]);
            known_rate = std::max(attempt.rates.cells, attempt.final_side_rate);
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
        if (attempt.outcome != Attempt::inadmissible)
          continue;
        if (++halvings > most_halvings(problem.physics))
          fail_inadmissible(stage_operator, state, time);
        length.shorten(0.5 * dt, StepCause::admissibility);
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

    problem.physics.faults.first.clear();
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
                   is_watched && &substep == &method.back() ? found_extremes.data() : nullptr,
                   scales.data()},
                  dt,
                  attempt);
        if (attempt.outcome != Attempt::succeeded)
          break;
        stage_operator.outflows.add_stage(substep.length, substep.weight);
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
    const bool admissible =
      agree(stage_operator, stage_operator.apply(stage), stage.time, attempt.rates);
    if (!admissible)
      attempt.rates.cells = 0.; // It is known only after the repair.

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

  /// Returns whether first-order fluxes have made the result admissible.
  bool TimeStepper::repair(StageOperator &stage_operator, const Stage &stage, Attempt &attempt)
  {
    const Timings::Scope scope(problem.timings, Timings::kernel);
    const Communicator &communicator = problem.mesh.communicator();
    RepairMarks &marks = stage_operator.repair_marks();
    marks.clear();
    for (bool admissible = false; !admissible;)
      {
        holds_hopeless_cell = !marks.mark_inadmissible(stage.result);
        if (communicator.any(holds_hopeless_cell))
          {
            const auto &[b, cell] = marks.beyond_repair;
            hopeless_place =
              holds_hopeless_cell ? std::optional(problem.mesh.centre_of(b, cell)) : std::nullopt;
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
             findings.term_rates.diffusion};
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
    return worst[1] == 0.;
  }

  void TimeStepper::fail_at_fault(const double time) const
  {
    const std::string fault = problem.mesh.communicator().first_text(problem.physics.faults.first);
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
    problem.physics.faults.is_searching = true;
    const std::string waves = describe_fastest_waves(
      problem, state, time, stage_operator.ghosts.boundaries.prescribed.rate());
    fail_at_fault(time);
    throw RunError(cannot_go_on(time) + "the time step has vanished (dt = " + to_text(dt, 3) +
                   ").\n" + (cause_of_short_steps().empty() ? waves : cause_of_short_steps()));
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
                                       scales.data(),
                                       length.cause);
        case StepCause::law_in_time:
          if (!problem.physics.flux.varies_in_time)
            return problem.physics.terms.any(&Term::diffusivity_varies_in_time)
                     ? "A diffusivity, a viscosity or a source changes that quickly with t."
                     : "A source changes that quickly with t.";
          return "A flux or a source changes that quickly with t. " +
                 describe_fastest_waves(
                   problem, state, std::min(time + length.by_waves, problem.settings.end_time), {});
        case StepCause::sides_in_time:
          return "Boundary state, a wall, or the kind of a side changes that quickly with t.";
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
