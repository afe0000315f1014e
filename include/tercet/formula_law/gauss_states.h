#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/physics.h>

#include <array>

namespace tercet::internal
{
  /// The states at the two-point Gauss rule's points along some axes, from limited slopes. Where
  /// one of a cell's would be inadmissible, all are their middle, or else the cell's average.
  class GaussStates
  {
  public:
    /// The directions along which there are two points.
    struct Axes
    {
      std::array<int, 3> directions = {};
      int count = 0;

      /// All of the dimension's but one, which may be -1 for none.
      static Axes except(int dimension, int direction);

      int n_points() const { return 1 << count; }

      /// `lists`, with the positions of a point along these axes.
      Place::Lists at(const int point, const Place &place, Place::Lists lists) const
      {
        for (int t = 0; t < count; ++t)
          lists[directions[t]] = place.gauss[point >> t & 1][directions[t]];
        return lists;
      }
    };

    explicit GaussStates(const Physics &physics);

    /// Spreads `count` values from `first` on around `middle`, with the slopes of the stage's state
    /// there. In states(), x counts them from `offset`, and y the points.
    void spread(const BlockStage &stage,
                const Axes &axes,
                ConstView middle,
                const Index &first,
                int count,
                int offset);

    const View &states() { return points.view(); }

  private:
    void find_rises(
      const BlockStage &stage, const Axes &axes, ConstView middle, const Index &first, int count);

    const Physics &physics;
    CellArray rises;
    CellArray points;
  };

  /// The mean of 1, 2, 4 or 8 values, with bits that are the same for every mirror image.
  template <typename Reader>
  auto mean_over_points(const int n_points, const Reader &read)
  {
    const auto pair = [&](const int p) { return read(p) + read(n_points - 1 - p); };
    if (n_points <= 2)
      return pair(0) * 0.5;
    if (n_points == 4)
      return (pair(0) + pair(1)) * 0.25;
    return symmetric_sum(std::array{pair(0), pair(1), pair(2), pair(3)}) * 0.125;
  }
} // namespace tercet::internal
