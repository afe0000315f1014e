#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// Finds the blocks that reach into `Refinement/Region`, also where it slips between their own
  /// cells' centres.
  class RegionSearch
  {
  public:
    explicit RegionSearch(const Problem &problem);

    /// An answer for each of this rank's blocks.
    std::vector<bool> blocks_inside(double time, bool is_initial);

  private:
    bool holds_a_centre(const BlockId &block, int level, double time) const;

    /// A layer that crosses a block crosses one of its diagonals, however thin it is.
    bool crosses_a_diagonal(const BlockId &block, double time) const;

    Problem problem;

    /// The last answers, if the region does not move.
    BlockMap<bool> known;
  };
} // namespace tercet::internal
