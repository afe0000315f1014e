#pragma once

#include <tercet/scheme/physics.h>
#include <tercet/scheme/reconstructor.h>

namespace tercet::internal
{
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

    void begin_block(const BlockStage &stage) const;

    void adjust_faces(const BlockStage &stage, const FaceRows &rows) const;

    /// Gives marked faces their first-order flux, adds the terms', subtracts the background's, and
    /// keeps the fluxes through the sides.
    void finish_fluxes(const BlockStage &stage, const FaceRows &rows) const;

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

    void find_sources(const BlockStage &stage,
                      const Box &box,
                      const std::array<ConstView, 3> &fluxes,
                      View sources) const;
    void
    take_in(const BlockStage &stage, const Box &box, bool admissible, Findings &findings) const;
  };
} // namespace tercet::internal
