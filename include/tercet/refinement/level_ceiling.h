#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// Says which blocks `Refinement/Highest level` lets refine. Since touching blocks differ by one
  /// level at most, a block must also stay coarse if a finer one would push a neighbour through
  /// the ceiling. The answers come from the formula alone, so nothing here communicates.
  class LevelCeiling
  {
  public:
    explicit LevelCeiling(const Problem &problem);

    /// To be called before each round of questions.
    void set_time(double time);

    /// Throws if the formula gives no level.
    bool may_refine(const BlockId &block);

    bool is_too_fine(const BlockId &block)
    {
      return block.level > 0 && !may_refine(block.parent());
    }

    /// No block may be finer than this either, unless it is negative.
    int top_level = -1;

  private:
    bool formula_allows_children(const BlockId &block) const;

    Problem problem;
    double time = 0.;

    /// Cached answers: of this round, and of the one before if they still hold.
    BlockMap<bool> known;
    BlockMap<bool> earlier;
  };
} // namespace tercet::internal
