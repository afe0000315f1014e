#pragma once

#include <tercet/scheme/physics.h>
#include <tercet/scheme/reconstructor.h>

namespace tercet::internal
{
  /// What one rank found in a stage's result.
  struct Findings
  {
    bool admissible = true;
    double rate = 0.;
  };

  /// One Runge-Kutta stage on one block: result = start + weight (state - start + dt L(state)).
  /// In this form a state with L = 0 keeps its bits.
  struct BlockStage
  {
    BlockWidths widths = {};

    /// With its ghost cells filled.
    ConstView state;

    /// Empty asks for L(state) itself.
    ConstView start;

    View result;
    double dt = 0.;
    double weight = 1.;

    /// If given, each face of a cell with a positive mark takes the first-order flux of
    /// `first_order_state`.
    ConstView marks;
    ConstView first_order_state;

    /// For each side, where to keep the fluxes through it, if anywhere.
    std::array<View, 6> side_fluxes;

    /// If given, takes in the result, a few layers at a time while they are in cache.
    Findings *findings = nullptr;
    bool wants_rate = false;

    /// The state, start and result of the block that comes next, if known, to be prefetched.
    std::array<ConstView, 3> next_arrays;
  };

  /// The finite-volume scheme on blocks of one size. A variant finds the fluxes, a few rows at a
  /// time and in rings that stay in cache; the rest is here.
  class BlockKernel
  {
  public:
    virtual ~BlockKernel() = default;

    virtual void run(const BlockStage &stage) = 0;

    /// Adds some cells of a stage's result to the findings.
    void inspect(const BlockStage &stage, const Box &box, Findings &findings) const;

    /// The faces on a block's side 2 * direction + (0 or 1).
    static Box side_faces(const Index &block_cells, int side);

  protected:
    BlockKernel(const Physics &physics, const Index &block_cells, bool order_fix);

    /// Announces faces that every run passes to prefetch_during().
    void expect_faces(const Box &faces);

    /// For a flux pass over `faces`, which follows those that are done. The streams keep so many
    /// layers of the arrays ahead of that, and run on into the next block.
    Prefetch prefetch_during(const BlockStage &stage, const Box &faces, int lead);

    /// Gives marked faces their first-order flux, and keeps the fluxes through the sides.
    void finish_fluxes(const BlockStage &stage, int direction, const Box &faces, View fluxes) const;

    /// `sources` is room for those of `box`, if there are any.
    void update_cells(const BlockStage &stage,
                      const Box &box,
                      const std::array<ConstView, 3> &fluxes,
                      View sources) const;

    const Physics &physics;
    const Box cells;
    const bool order_fix;

    /// Whether the fluxes need the order-fix too.
    const bool fix_fluxes;

  private:
    long long packs_in_block = 0;
    long long packs_done = 0;

    void
    take_in(const BlockStage &stage, const Box &box, bool admissible, Findings &findings) const;
  };
} // namespace tercet::internal
