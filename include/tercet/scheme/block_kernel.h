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

    /// Announces the faces of a block's flux passes.
    void expect_faces(const Box &faces) { packs_in_block += PrefetchPlan::packs_in(faces); }

    /// Has the requests keep so many layers of the arrays ahead of the passes, and run on into the
    /// next block.
    void plan_prefetch(const BlockStage &stage, int lead);

    void adjust_faces(const BlockStage &stage, const FaceRows &rows) const;

    /// Gives marked faces their first-order flux and open ones their side's, adds the terms' and
    /// subtracts the background's.
    void finish_fluxes(const BlockStage &stage, const FaceRows &rows) const;

    /// Copies out the fluxes through those of `faces` that lie on a side which wants them.
    void keep_side_fluxes(const BlockStage &stage,
                          int direction,
                          const Box &faces,
                          const ConstView &fluxes) const;

    /// Comes once the fluxes around `box` are final. Writes its sources, if there are any.
    void finish_terms(const BlockStage &stage,
                      const Box &box,
                      const std::array<ConstView, 3> &fluxes,
                      View sources) const;

    void update_cells(const BlockStage &stage,
                      const Box &box,
                      const std::array<ConstView, 3> &fluxes,
                      ConstView sources) const;

    const Physics &physics;
    const Box cells;
    const bool order_fix;

    /// Whether the fluxes need the order-fix too.
    const bool fix_fluxes;

    PrefetchPlan prefetch;
    long long packs_in_block = 0;

  private:
    void
    take_in(const BlockStage &stage, const Box &box, bool admissible, Findings &findings) const;
  };
} // namespace tercet::internal
