#pragma once

#include <tercet/base/communicator.h>
#include <tercet/mesh/block_id.h>

#include <memory>
#include <vector>

namespace tercet::internal
{
  enum class Change : signed char
  {
    coarsen = -1,
    keep = 0,
    refine = 1
  };

  /// A place on the space-filling curve: the tree, and the distance within it.
  using CurvePlace = std::array<std::uint64_t, 2>;

  struct ForestShape
  {
    int dimension;
    Index base_blocks;
    std::array<bool, 3> periodic;
    int max_level;
  };

  /// Which blocks there are, and which rank owns each. Blocks that touch, also at a corner or over
  /// a periodic side, differ by at most one level. Ranks own consecutive stretches of one curve.
  class Forest
  {
  public:
    virtual ~Forest() = default;

    /// This rank's blocks, in the curve's order.
    std::vector<BlockId> owned;

    /// Other ranks' blocks, with their ranks: at least those that touch one of ours.
    std::vector<std::pair<BlockId, int>> foreign;

    /// Applies one change to each owned block, refines more to keep the nesting, and repartitions.
    /// A family coarsens only if all its members ask to. Returns false, on every rank, if there
    /// was nothing to do.
    virtual bool adapt(const std::vector<Change> &changes) = 0;

    /// Repartitions alone.
    virtual void balance() {}

    /// For each owned block, whether it has next to no work, which the next partition may heed.
    /// Empty for none.
    std::vector<bool> is_idle;

    /// The first and last place that a block covers, whether the forest has the block or not.
    virtual std::array<CurvePlace, 2> curve_span(const BlockId &id) const = 0;
  };

  /// In 2D and 3D: deal.II's distributed triangulation, with one active cell for each block.
  std::unique_ptr<Forest> make_distributed_forest(const ForestShape &, const Communicator &);

  /// In 1D, where deal.II has no distributed triangulation: a list that every rank holds.
  std::unique_ptr<Forest> make_line_forest(const ForestShape &, const Communicator &);
} // namespace tercet::internal
