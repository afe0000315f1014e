#pragma once

#include <tercet/operator/dry_blocks.h>
#include <tercet/operator/open_sides.h>
#include <tercet/operator/outflow_meter.h>
#include <tercet/operator/pool_exchange.h>
#include <tercet/operator/refluxer.h>
#include <tercet/operator/repair_marks.h>
#include <tercet/operator/solver_parts.h>
#include <tercet/scheme/local/kernel.h>

namespace tercet::internal
{
  /// result = start + weight (state - start + dt L(state, time)), or L itself without a start.
  struct Stage
  {
    Field &state;
    const Field *start;
    Field &result;
    double time;
    double dt = 1.;
    double weight = 1.;

    /// Whether to find the result's rate, which sets the next step's length.
    bool wants_rate = false;

    /// See PrescribedStates::lead_states().
    double lead = 0.;
    /// The time of that rate.
    double end_time = 0.;

    /// If given, is set to this rank's extremes of the result; see include_extremes().
    ValueRange *extremes = nullptr;
    /// If given, the terms' rates are found too; see TermRates.
    const double *scales = nullptr;
    /// See BlockStage.
    bool solves_source_by_cell = false;
    /// Whether it belongs to the step that DryBlocks has begun.
    bool lets_blocks_sleep = false;
  };

  /// The finite-volume operator L on the mesh as it is now: ghost cells, kernel and refluxing.
  /// All functions are collective.
  class StageOperator
  {
  public:
    StageOperator(const SolverParts &problem, SideMemory &memory);

    Findings apply(const Stage &stage);

    /// Redoes the stage that was just applied, with first-order fluxes around the marked cells.
    Findings redo(const Stage &stage, const RepairMarks &marks);

    /// The findings in a result that has been changed since.
    Findings inspect(const Stage &stage);

    WidthTables widths;
    GhostFiller ghosts;
    OpenSides open_sides;
    OutflowMeter outflows;
    DryBlocks dry_blocks;

    /// Made at the first call, since most runs never need them.
    RepairMarks &repair_marks();

  private:
    /// Blocks that the kernel takes at once.
    struct Sweep
    {
      Strip blocks;
      BlockWidths widths;
      Place place;
    };

    Findings no_findings(const Stage &stage) const;
    BlockStage on_block(const Stage &stage, int b, Findings &findings);
    void plan_sweeps();
    void advance(const Stage &stage,
                 const std::vector<Sweep> &sweeps,
                 std::size_t first,
                 std::size_t end,
                 Findings &findings);
    void advance_block(const Stage &stage, int b, int next, Findings &findings);
    /// Prefetches the state of `later`.
    void
    advance_strip(const Stage &stage, const Sweep &sweep, const Strip &later, Findings &findings);
    /// Those of the present strip.
    std::array<ConstView, 6> join_walls();
    void reflux(const Stage &stage, Findings &findings);
    void inspect_block(const BlockStage &task, int b, Findings &findings) const;
    void finish_at_solid(const Stage &stage, Findings &findings);

    bool is_buried(const int b) const
    {
      return problem.solid != nullptr && problem.solid->is_buried(b);
    }

    bool sleeps(const Stage &stage, const int b) const
    {
      return stage.lets_blocks_sleep && dry_blocks.sleeps(b);
    }

    /// Whether the kernel leaves the block's result as it will be.
    bool is_final(const int b) const
    {
      return !refluxer.has_finer_side(b) && band_scheme(problem.solid, b) == nullptr;
    }

    SolverParts problem;
    std::unique_ptr<BlockKernel> kernel;
    Refluxer refluxer;
    std::unique_ptr<PoolExchange> pool_exchange;

    /// For sweeps of several blocks, if there may be any.
    std::unique_ptr<LocalKernel> strip_kernel;
    CellArray strip_state;
    std::array<CellArray, 6> strip_walls;
    std::vector<BlockStage> strip_tasks;

    /// The outer sweeps need messages, and come between two halves of the inner ones. One half
    /// hides the wait for ghost cells, and the other the wait for fine fluxes.
    std::vector<Sweep> inner;
    std::vector<Sweep> outer;

    std::unique_ptr<RepairMarks> marks;
    CellArray first_order_state;
  };
} // namespace tercet::internal
