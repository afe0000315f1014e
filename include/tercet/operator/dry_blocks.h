#pragma once

#include <tercet/problem/problem.h>

#include <vector>

namespace tercet::internal
{
  /// Finds the blocks that no water can reach within a step, on the mesh as it is now. After one
  /// such step the arrays of all stages hold the same dry land, and the block can sleep.
  class DryBlocks
  {
  public:
    explicit DryBlocks(const Problem &problem);

    /// `arrays_are_intact` unless anything but a step has written to the state or the stages.
    void begin_step(const Field &state, bool arrays_are_intact);
    void end_step();

    bool sleeps(const int b) const
    {
      return !is_out_of_reach.empty() && is_out_of_reach[b] && was_out_of_reach[b];
    }

  private:
    bool has_water_near(int b, const Field &state) const;

    Problem problem;
    /// False where water may come from a side or another rank. All are empty if no block can sleep.
    std::vector<bool> may_sleep;
    std::vector<bool> is_out_of_reach;
    std::vector<bool> was_out_of_reach;
    std::vector<bool> has_slept;
    std::vector<bool> is_dry;
    /// The numbers of each block's neighbours, if it may sleep.
    std::vector<std::vector<int>> neighbours;
  };
} // namespace tercet::internal
