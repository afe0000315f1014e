#pragma once

#include <tercet/operator/solver_parts.h>
#include <tercet/operator/stage_operator.h>
#include <tercet/problem/progress.h>
#include <tercet/stepping/inflow_step_limit.h>
#include <tercet/stepping/law_step_limit.h>
#include <tercet/stepping/local_steps.h>
#include <tercet/stepping/retry_rules.h>
#include <tercet/stepping/source_solver.h>
#include <tercet/stepping/term_step_limit.h>

#include <optional>

namespace tercet::internal
{
  /// Runge-Kutta steps that keep states admissible without clipping them: first by
  /// first-order fluxes around the cells concerned, and then by halving the step.
  /// All functions are collective.
  class TimeStepper
  {
  public:
    explicit TimeStepper(const SolverParts &problem);
    TimeStepper(const TimeStepper &) = delete;

    /// To be called when the mesh or the state has changed other than by a step.
    void forget_rate()
    {
      known_rate.reset();
      arrays_are_intact = false;
    }

    /// The greatest rate of the cells and the prescribed states. Throws if one of those is bad.
    double rate(StageOperator &stage_operator, const Field &state, double time);

    /// The length that a step from `time` is first tried with, unless it would pass `stop`.
    StepLength
    first_try(StageOperator &stage_operator, const Field &state, double time, double stop);

    /// Takes one step, which ends at `stop` at the latest. If this throws, `state` and `progress`
    /// are as they were.
    void step(StageOperator &stage_operator, Field &state, Progress &progress, double stop);

    /// The step that the state allows, whatever the sides will do; infinite if nothing moves.
    double stable_step(StageOperator &stage_operator, const Field &state, double time);

    /// The first of the limits' notes, or nothing.
    const std::string &cause_of_short_steps() const;

    /// For the log: why the source was first solved cell by cell, if the case has left that open.
    const std::string &cause_of_solving_by_cell() const { return source_note; }

    /// Names an explicit source that has changed abruptly within some step, or is empty.
    const std::string &explicit_switch() const { return switch_text; }

    const StepLength &last_step() const { return length; }

    /// Each variable's largest magnitude before the last step, if a source depends on the state.
    const std::vector<double> &last_scales() const { return scales; }

    /// Names the cell and the term that have set the last step, if `state` is its result.
    std::string explain_last_step(const StageOperator &, const Field &state, double time) const;

    /// Of the last step's result, over all ranks; see include_extremes(). Empty unless sought.
    const std::vector<ValueRange> &extremes() const { return found_extremes; }
    void seek_extremes();

    /// Two arrays for each block. After a step, the first holds the state before it until either
    /// is put to another use.
    std::array<Field, 2> &scratch();

  private:
    struct Attempt
    {
      enum
      {
        succeeded,
        inadmissible,
        /// See must_retry().
        outrun
      } outcome = succeeded;

      /// Of the latest stage, and that of the sides at the step's end.
      StageRates rates;
      double final_side_rate = 0.;
      long long repaired_cells = 0;
      bool has_switched = false;
    };

    /// The CFL number knows nothing of a source or a slope, which in cold gas or thin water can
    /// need a far shorter step.
    int most_halvings() const
    {
      return problem.physics.has_source() || problem.physics.info.has_bed ? 30 : 10;
    }

    /// Applies the first so many of the limits.
    StepLength plan(StageOperator &, const Field &state, double time, double stop, int n_limits);
    void find_scales(const Field &state);

    /// `is_stretched` lets the cells take their own steps.
    Attempt
    try_step(StageOperator &, Field &state, double time, double dt, double end, bool is_stretched);
    void run_stretched_stage(StageOperator &, const Stage &stage, double dt, Attempt &attempt);
    void run_stage(StageOperator &, const Stage &stage, double dt, Attempt &attempt);
    void add_source(StageOperator &,
                    const Stage &stage,
                    const Field &start,
                    const SourceSolver::Times &times,
                    double dt,
                    Attempt &attempt);
    void note_source(const Attempt &attempt, double time, double dt);
    bool repair(StageOperator &, const Stage &stage, Attempt &attempt);

    /// Joins the ranks' findings in `rates`, and returns whether all are admissible.
    bool agree(const StageOperator &, const Findings &findings, double time, StageRates &rates);

    /// Throws if a formula has not been finite on some rank.
    void fail_at_fault(double time) const;
    [[noreturn]] void fail_inadmissible(const Field &state, double time) const;
    [[noreturn]] void
    fail_vanishing(const StageOperator &, const Field &state, double time, double dt) const;

    SolverParts problem;
    TermStepLimit term_limit;
    LawStepLimit law_limit;
    InflowStepLimit inflow_limit;
    /// Each shortens what those before it allow. That of the sides is the last.
    std::array<StepLimit *, 3> limits = {&term_limit, &law_limit, &inflow_limit};
    /// See StepStart.
    std::vector<double> scales;
    std::array<Field, 2> stages;
    /// See DryBlocks.
    bool arrays_are_intact = false;
    std::optional<double> known_rate;

    SourceSolver source_solver;
    /// Only in a steady run that need not conserve.
    std::optional<LocalSteps> local_steps;
    /// What this rank last found of a source that was too quick for an explicit step.
    TermRates quick_source;
    std::string source_note;
    std::string switch_text;

    /// The cell that spoilt this step's last failed try, if it is this rank's.
    std::optional<BlockCell> hopeless;

    StepLength length;
    std::vector<ValueRange> found_extremes;
    /// Room for what the ranks agree on after a stage.
    std::vector<double> worst;
  };
} // namespace tercet::internal
