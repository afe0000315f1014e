#pragma once

#include <tercet/pictures/raster.h>

namespace tercet::internal
{
  /// Fills the part of a view in which `shape` is negative, and draws its outline with smooth
  /// edges.
  void draw_silhouette(const FieldFunction &shape, const Viewport &view, Image &image);
} // namespace tercet::internal
