#pragma once

#include <tercet/cut_cells/stencil.h>

#include <vector>

namespace tercet::internal
{
  /// Weighted least squares for neighbours at `distances`. The slopes are the sum over k of
  /// result[k] times neighbour k's value less the cell's. Where the neighbours do not span all
  /// directions, the slopes are damped towards 0.
  std::vector<Point> slope_weights(int dimension,
                                   const std::vector<Point> &distances,
                                   const std::vector<double> &weights);
} // namespace tercet::internal
