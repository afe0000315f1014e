#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// Lets a ghost cell beyond an open side, which is a copy of the last cell inside, go on with the
  /// water's slopes. Without that a river would have no fall in its last cell.
  ///
  /// At an inlet or an outlet those are the lesser of the last two. Beyond `outflow` only the bed
  /// falls, and no more than friction takes: so a uniform flow and a lake both stay as they are.
  class WaterGhost
  {
  public:
    /// `ghost` and its nearest cell `edge` have global indices, and `first` is the array's cell 0.
    WaterGhost(const Problem &problem,
               int level,
               const Index &first,
               const Index &ghost,
               const Index &edge,
               int direction,
               BoundaryKind kind);

    /// Adds to the cell `target`, which is a mirror image along the axes in `mirrors`.
    void continue_slopes(const View &array, const Index &target, unsigned char mirrors) const;

  private:
    int dimension;
    double gravity;
    Index edge;
    int direction;
    int inwards;
    bool is_outflow;
    /// From the edge to the ghost cell, along the axis; and that over the last two distances.
    double distance;
    std::array<double, 2> reaches = {};
    double roughness = 0.;
  };
} // namespace tercet::internal
