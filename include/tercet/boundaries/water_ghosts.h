#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// Lets a ghost cell beyond an open side, which is a copy of the last cell inside, go on with the
  /// water's slopes. Without that a river would have no fall in its last cell. Each slope is the
  /// lesser of the last two.
  class WaterGhost
  {
  public:
    /// `ghost` and its nearest cell `edge` have global indices, and `first` is the array's cell 0.
    WaterGhost(const Problem &problem,
               int level,
               const Index &first,
               const Index &ghost,
               const Index &edge,
               int direction);

    /// Adds to the cell `target`, which is a mirror image along the axes in `mirrors`.
    void continue_slopes(const View &array, const Index &target, unsigned char mirrors) const;

  private:
    int dimension;
    double gravity;
    Index edge;
    int direction;
    int inwards;

    /// The distance from the edge to the ghost cell, over the last two between cells.
    std::array<double, 2> reaches = {};
  };
} // namespace tercet::internal
