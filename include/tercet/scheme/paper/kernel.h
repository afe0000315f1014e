#pragma once

#include <tercet/scheme/block_kernel.h>

namespace tercet::internal
{
  /// The scheme as published: one α for each variable, and an order-fix in two halves.
  ///
  /// A block is swept along its last axis, a few layers at a time. Each pass trails the one that
  /// feeds it by a layer.
  class PaperKernel : public BlockKernel
  {
  public:
    /// The kernel keeps references to the physics and the reconstructor.
    PaperKernel(const Physics &physics,
                const Reconstructor &reconstructor,
                const Index &block_cells,
                bool order_fix,
                std::vector<double> alpha);

    void run(const BlockStage &stage) override;

  private:
    struct Direction
    {
      Box reconstructed_cells;
      Box centre_faces;
      Box faces;
      CellArray lower_faces;
      CellArray upper_faces;
      CellArray centre_fluxes;
      CellArray fluxes;
    };

    /// The part of `box` that a pass works on when it trails the front by `lag` layers.
    Box layers(const Box &box, int front, int lag) const;

    void compute_fluxes(const BlockStage &stage, int direction, int front);

    const Reconstructor &reconstructor;
    std::vector<double> alpha;

    int sweep_axis;
    int layers_at_once;
    std::vector<Direction> directions;
    bool may_hold_shock = false;
    CellArray sensor;
    CellArray sources;
  };
} // namespace tercet::internal
