#pragma once

#include <tercet/operator/background_wind.h>
#include <tercet/operator/solver_parts.h>
#include <tercet/problem/width_tables.h>
#include <tercet/sampling/state_averager.h>
#include <tercet/scheme/block_kernel.h>

#include <array>
#include <exception>
#include <optional>
#include <vector>

namespace tercet::internal
{
  class GhostFiller;

  /// The Background state on this rank's blocks.
  ///
  /// A cell's average is corrected so that children always add up to their parent. So a regrid
  /// keeps both the steady state and every integral.
  class Background
  {
  public:
    /// Keeps a reference to the problem, which need not be complete before the first call.
    explicit Background(const SolverParts &problem)
      : problem(problem)
      , wind(problem)
    {}

    /// Takes up the mesh as it is now, and records the state's fluxes and sources. Collective.
    void rebuild(const WidthTables &widths, BlockKernel &kernel);

    const BlockBackground &of_block(const int b) const { return views[b]; }

    /// The block's surroundings on the coarser level, if it has a coarser neighbour.
    ConstView patch(const int b) const { return patches[b].view(); }

    /// The ghost filler calls this during rebuild(). It stores the patch, and fills the ghost cells
    /// `children` with the background's own averages instead of interpolating them.
    void keep_patch(int b, ConstView patch, const Box &box, const std::vector<Box> &children);

    /// Applies the same correction to a block's averages of another state. A state that equals the
    /// background then does so in every bit. Does not communicate.
    void correct(const BlockId &block, View result);

    /// Hands over the blocks' cells with their ghost cells, until the next rebuild().
    Field release() { return std::move(cells); }

    /// The arrays that a block takes if nothing can be shared; see SharedCells.
    static int n_arrays(const int dimension) { return 2 + 2 * dimension; }

  private:
    /// What depends only on where a block is, and so outlasts a regrid.
    struct BlockSamples
    {
      SharedCells averages;
      std::array<std::array<SharedCells, 2>, 3> at_faces;
    };

    void record(const WidthTables &widths, const GhostFiller &ghosts, BlockKernel &kernel);

    /// For cells within the domain, under their global indices. Without the tracers.
    CellArray averages(int level, const Box &box);
    CellArray plain_averages(int level, const Box &box);
    BlockSamples sample(const BlockId &block);
    void sample_faces(const BlockId &block, int direction, const std::array<View, 2> &sides);

    const SolverParts &problem;
    BackgroundWind wind;
    std::optional<StateAverager> averager;
    SharedCellsPool pool;
    BlockMap<BlockSamples> kept;
    Field cells;
    Field patches;
    std::vector<BlockBackground> views;
    std::exception_ptr failure;
  };
} // namespace tercet::internal
