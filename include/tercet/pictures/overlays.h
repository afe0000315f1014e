#pragma once

#include <tercet/pictures/shading.h>

namespace tercet::internal
{
  /// Draws the contours and streamlines that the settings ask for on the root rank's image, and
  /// says what they are in the shading's legend. Collective.
  void draw_overlays(const Raster &, const PictureSettings &, Shading &);
} // namespace tercet::internal
