#pragma once

#include <tercet/pictures/raster.h>

#include <vector>

namespace tercet::internal
{
  /// At each pixel, the length of the gradient of `scale.fraction(value)`, per width of the view.
  /// Values that the scale does not admit count as its lower end. Collective; the result is on the
  /// root rank.
  ///
  /// It takes central differences over a cell or a pixel, whichever is larger, and is exact for
  /// linear fields on any mesh. Blocks therefore leave no seams, and need no ghost cells.
  std::vector<float> gradient_lengths(const Raster &, const Scale &scale);
} // namespace tercet::internal
