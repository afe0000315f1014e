#pragma once

#include <tercet/scheme/block_kernel.h>
#include <tercet/scheme/local/deviations.h>

#include <optional>

namespace tercet::internal
{
  /// One stage on blocks that follow each other along x.
  struct StripStage
  {
    /// Their widths, place and state as if they were one block.
    const BlockStage &whole;
    /// Their states are parts of the whole's.
    const BlockStage *blocks;
    int n_blocks;
  };

  /// The local variant: an α for each cell, limiting in waves, and a bounded order-fix.
  ///
  /// A *front* of a few rows moves through the block, along y and then along z. The faces of a
  /// direction need the neighbours along the other ones, and so trail the front by a cell in each
  /// of those; the update trails it in both. Fields that terms read two cells away lead it by one.
  class LocalKernel : public BlockKernel
  {
  public:
    /// The kernel keeps references to the physics and the reconstructor. It takes states that are
    /// laid out for `longest_strip` blocks.
    LocalKernel(const Physics &physics,
                const Reconstructor &reconstructor,
                const Index &block_cells,
                bool order_fix,
                int ghost_layers,
                bool has_background,
                int longest_strip = 1);

    void run(const BlockStage &stage) override { run({stage, &stage, 1}); }

    /// Several blocks must have no background, solid, open faces, interfaces or marks.
    void run(const StripStage &strip);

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
      /// One row, which stands for all.
      Ring uniform_fluxes;
    };

    /// Keeps so many rows and layers, each a power of two, or all rows for 0.
    Ring make_ring(int n_components, int rows, int layers, int first_x = 0) const;

    /// For values in cells that are read up to `distance` away.
    Ring make_cell_ring(int n_components, int distance) const;

    /// Whether the fluxes around a cell cancel if its whole stencil has one state.
    bool keeps_uniform_states(const BlockStage &stage) const;

    /// Trims off cells whose stencils hold only the state of `sample`, as ahead of a blast.
    Box without_uniform_cells(const BlockStage &stage, const Box &box, const Index &sample) const;

    /// They cancel, but a level jump needs their value, and one that is not finite must show.
    void find_uniform_fluxes(const BlockStage &stage, const Box &box);

    void plan_strip_prefetch(const StripStage &strip, const Box &box);
    void sweep_front(const StripStage &strip, const Box &box);
    void derive(const BlockStage &stage, const Box &ahead, const Box &front) const;
    void compute_fluxes(const BlockStage &stage, int direction, const Box &box, const Box &front);

    /// Updates `box` in the blocks that it lies in.
    void deliver(const StripStage &strip, const Box &box, const std::array<ConstView, 3> &fluxes);
    void reconstruct(const FacePass &pass);

    const Reconstructor &reconstructor;
    const int ghost_layers;
    const int longest_strip;
    const bool looks_along_faces;

    /// How far around the cells the derived fields are needed.
    const int reach;
    int rows_at_once = 1;
    Ring room;
    Ring no_corrections;
    Ring derived;
    Ring wide_fields;
    Ring near_fields;
    Ring lower_faces;
    std::array<Direction, 3> directions;
    std::array<Ring, 5> waves;
    Ring sources;
    std::optional<Deviations> deviations;
  };
} // namespace tercet::internal
