#pragma once

#include <tercet/solid/stencil.h>

#include <vector>

namespace tercet::internal
{
  /// For neighbours at `distances`, with `weights`: what each one's excess adds to the slopes that
  /// fit best. Where the neighbours do not span all directions, the slopes lean towards 0.
  std::vector<Point> slope_weights(int dimension,
                                   const std::vector<Point> &distances,
                                   const std::vector<double> &weights);
} // namespace tercet::internal
