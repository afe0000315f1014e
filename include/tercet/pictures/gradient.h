#pragma once

#include <tercet/pictures/raster.h>

#include <functional>

namespace tercet::internal
{
  /// A value, and how much it rises over the view's width along the picture's two axes.
  struct PixelGradient
  {
    double value;
    double right;
    double down;
  };

  /// Visits each pixel with the gradient of `extent.scale().fraction(value)`, where `extent` is the
  /// raster's. Values off that scale count as its lower end. Collective; only the root rank visits.
  ///
  /// It takes central differences over a cell or a pixel, whichever is larger, and is exact for
  /// linear fields on any mesh. Blocks therefore leave no seams, and need no ghost cells.
  void for_each_gradient(const Raster &,
                         const Extent &extent,
                         const std::function<void(std::size_t pixel, const PixelGradient &)> &);
} // namespace tercet::internal
