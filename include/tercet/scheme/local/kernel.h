#pragma once

#include <tercet/scheme/block_kernel.h>

namespace tercet::internal
{
  /// The local variant: an α for each cell, limiting in waves, and a bounded order-fix.
  ///
  /// A *front* of a few rows moves through the block, along y and then along z. The faces of a
  /// direction need the neighbours along the other ones, and so trail the front by a cell in each
  /// of those; the update trails it in both.
  class LocalKernel : public BlockKernel
  {
  public:
    /// The kernel keeps references to the physics and the reconstructor.
    LocalKernel(const Physics &physics,
                const Reconstructor &reconstructor,
                const Index &block_cells,
                bool order_fix,
                int ghost_layers,
                bool has_background);

    void run(const BlockStage &stage) override;

  private:
    /// Room for the latest rows or layers of a block.
    struct Ring
    {
      CellArray array;
      View view;
    };

    /// What a face needs of the cell below it, and a cell of the face below it.
    struct Direction
    {
      Ring upper_faces;
      Ring corrections;
      Ring fluxes;
    };

    /// Keeps so many rows and layers, each a power of two, or all rows for 0.
    Ring make_ring(int n_components, int rows, int layers, int first_x = 0) const;

    /// Whether the state is the same in every stencil, as ahead of a blast, and no flux is needed.
    bool fluxes_cancel(const BlockStage &stage) const;

    void compute_fluxes(const BlockStage &stage, int direction, const Box &front);
    void reconstruct(const FacePass &pass);
    void add_background(const BlockStage &stage, const FaceRows &rows) const;

    const Reconstructor &reconstructor;
    const int ghost_layers;
    const bool looks_along_faces;

    int rows_at_once = 1;
    Ring room;
    Ring no_fluxes;
    Ring derived;
    Ring lower_faces;
    std::array<Direction, 3> directions;
    std::array<Ring, 5> waves;
    Ring sources;
    CellArray deviations;
  };
} // namespace tercet::internal
