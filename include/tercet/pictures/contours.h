#pragma once

#include <tercet/pictures/dual_mesh.h>

namespace tercet::internal
{
  /// `n` values that cut a scale into n + 1 equal parts.
  std::vector<double> even_levels(const Scale &, int n);

  /// Visits the straight pieces of the lines on which the field has one of `levels`. A field that
  /// rests on a level, but for round-off, counts as below it; for a level of 0 the round-off is
  /// that of `size`.
  void trace_contours(const DualMesh &,
                      std::vector<double> levels,
                      double size,
                      const std::function<void(const PixelPlace &, const PixelPlace &)> &visit);
} // namespace tercet::internal
