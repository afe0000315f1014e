#pragma once

#include <tercet/operator/stage_operator.h>
#include <tercet/problem/progress.h>
#include <tercet/stepping/inflow_step_limit.h>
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
    explicit TimeStepper(const Problem &problem);

    /// To be called when the mesh or the state has changed other than by a step.
    void forget_rate() { known_rate.reset(); }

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

    /// See TermStepLimit::cause().
    const std::string &cause_of_short_steps() const { return term_limit.cause(); }

    const StepLength &last_step() const { return length; }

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
      /// What must shorten the step, if anything.
      enum
      {
        succeeded,
        inadmissible,
        /// An inflow, a source or a wave has outrun the step.
        too_long,
        /// The faces' coefficients are far above the cells', from which the step comes.
        too_long_for_diffusion
      } outcome = succeeded;

      double cell_rate = 0.;
      double boundary_rate = 0.;
      double end_boundary_rate = 0.;
      double stiffness = 0.;
      double face_rate = 0.;
      double diffusive_rate = 0.;
      long long repaired_cells = 0;
    };

    Attempt try_step(StageOperator &, Field &state, double time, double dt, double end);
    void run_stage(StageOperator &, const Stage &stage, Attempt &attempt);
    bool agree(const StageOperator &, const Findings &findings, double time, Attempt &attempt);

    /// Throws if a formula has not been finite on some rank.
    void fail_at_fault(double time) const;
    [[noreturn]] void fail_inadmissible(StageOperator &, const Field &state, double time) const;
    [[noreturn]] void
    fail_vanishing(const StageOperator &, const Field &state, double time, double dt) const;

    Problem problem;
    InflowStepLimit inflow_limit;
    TermStepLimit term_limit;
    std::array<Field, 2> stages;
    std::optional<double> known_rate;

    /// Whether this rank holds a cell that the last repair could not help.
    bool holds_hopeless_cell = false;
    /// Where that was in this step's last failed try, if on this rank.
    std::optional<Point> hopeless_place;

    StepLength length;
    std::vector<ValueRange> found_extremes;
    /// Room for what the ranks agree on after a stage.
    std::vector<double> worst;
  };
} // namespace tercet::internal
