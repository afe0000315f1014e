#pragma once

#include <tercet/mesh/exchange.h>

namespace tercet::internal
{
  /// Where each block's ghost cells come from, on the mesh as it is now.
  ///
  /// Neighbours of the same or a finer level give them directly. Next to a coarser neighbour, a
  /// block fills a *patch*, a copy of its surroundings on the coarser level in which its own cell
  /// i lies in cell i / 2, and interpolates from that. So one round of messages serves all levels.
  class GhostPlan
  {
  public:
    /// Ghost cells that are extrapolated linearly from the two cells before them.
    struct Continuation
    {
      Box cells;
      Index outwards;
    };

    struct Sources
    {
      std::vector<Exchange::Ticket> tickets;

      /// The cells beyond the domain that are needed, and left to the boundary conditions.
      std::vector<Box> outside;
    };

    struct Block
    {
      Sources ghosts;
      Sources patch;

      /// How many of the ghosts' tickets lie below and above the block along x. They come first and
      /// last in the list, so that a block within a strip can skip them.
      std::array<int, 2> n_beside = {};

      /// The ghost cells that are children of the patch's cells.
      std::vector<Box> interpolated;

      /// The third ghost layer beside finer neighbours. It only affects fluxes that refluxing
      /// replaces.
      std::vector<Continuation> continued;

      bool has_remote_sources = false;
    };

    /// For 2 or 3 `layers` across the sides. Collective.
    GhostPlan(const BlockMesh &mesh, int n_components, int layers);

    const Block &block(const int b) const { return blocks[b]; }

    /// All the cells that a patch may hold.
    const Box &patch_cells() const { return patch; }

    /// Whether blocks are so thin that they need some of their neighbours' ghost cells.
    bool needs_two_rounds() const { return has_thin_blocks; }

    void pull(const Sources &sources, const Field &field, View target) const;

    /// Comes after pull().
    void continue_lines(int b, View target) const;

    Exchange exchange;

  private:
    void plan_ghosts(const BlockMesh &mesh, int b);
    void plan_patch(const BlockMesh &mesh, int b);
    void plan_unreached_cells(const BlockMesh &mesh, int b, const std::vector<Box> &stencils);

    int n_components;
    int layers;
    Box patch;
    bool has_thin_blocks = false;
    std::vector<Block> blocks;
  };

  /// Gives `children` their parents' values.
  void inject(ConstView patch, const Box &children, int n_components, View target);
} // namespace tercet::internal
