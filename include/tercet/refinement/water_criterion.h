#pragma once

#include <tercet/problem/problem.h>
#include <tercet/problem/width_tables.h>

namespace tercet::internal
{
  /// The level that some cells of a block of water ask for. States have their ghost cells filled.
  ///
  /// Shores stay on the finest level, so only cells that are all wet or all dry ever change theirs.
  /// That lets a regrid keep both the volume and a level surface.
  class WaterCriterion
  {
  public:
    explicit WaterCriterion(const Problem &problem);
    WaterCriterion(const WaterCriterion &) = delete;

    /// Comes first. Writes what the indicator watches into `waves`. Collective.
    void measure(const Field &state, Field &waves);

    /// The finest level at a shore; and at an inlet, where a side changes its kind, and on dry land
    /// that a side may flood before the next regrid.
    int level_for_shore(int b, const ConstView &state, const Box &cells) const;
    int level_for_sides(int b, const ConstView &state, const Box &cells, double time) const;

    /// The curvature of the surface and of the current, over its threshold. It is 0 on dry land.
    double indicator(int b,
                     const ConstView &state,
                     const ConstView &waves,
                     const BlockWidths &widths,
                     const Box &cells) const;

    /// Whether the initial state has water that these cells are too coarse to show.
    bool misses_water(int b, const ConstView &state, const Box &cells) const;

  private:
    bool misses_puddle(const BlockId &block, const Index &cell) const;
    bool misses_in_cell(const BlockId &block, const ConstView &state, const Index &cell) const;

    Problem problem;
    StateFunction start;
    /// The height of the waves, or 0 if they are round-off.
    double amplitude = 0.;
    /// Less than this is round-off.
    double noise = 0.;
  };
} // namespace tercet::internal
