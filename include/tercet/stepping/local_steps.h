#pragma once

#include <tercet/operator/stage_operator.h>
#include <tercet/stepping/step_cause.h>
#include <tercet/stepping/wave_steps.h>

#include <optional>

namespace tercet::internal
{
  /// In a steady run, lets each cell take the step that its own widths allow at the greatest speed
  /// anywhere; a gas may take longer ones for its slower waves. A stage is the usual one with the
  /// common step, whose change is then multiplied by the cell's factor. So the steady state is that
  /// of the common step, but nothing is conserved on the way.
  class LocalSteps
  {
  public:
    /// Whether the case's cells or waves can take longer steps than the common one.
    static bool serves(const Problem &problem);

    explicit LocalSteps(const SolverParts &problem);

    /// Finds the factors for a step `dt`, after so many steps of the run. Returns whether they may
    /// differ from 1. Collective.
    bool
    plan(const Field &state, const WidthTables &, const StepLength &, double dt, long long n_steps);

    /// Finishes a stage whose result holds a plain Euler substep of its state.
    void stretch(const Stage &stage);

  private:
    /// The greatest of the cells' rates, each times its least width. Overwrites `factors`.
    double unit_waves(const Field &state, const WidthTables &widths);

    /// The greatest rate of diffusion along one axis, if all widths were 1.
    double unit_diffusion(const Field &state, const WidthTables &widths) const;

    /// Pools mix by a fixed share in each stage, which a factor would overdo.
    void spare_pools(int b);

    /// Fills `changes`, and returns whether they are safe.
    bool find_changes(const Stage &stage, int b, const Box &cells);
    void stretch_block(const Stage &stage, int b);

    SolverParts problem;
    std::optional<WaveSteps> waves;
    Field factors;
    CellArray changes;
    CellArray trial;
    WidthTable unit_widths;
  };
} // namespace tercet::internal
