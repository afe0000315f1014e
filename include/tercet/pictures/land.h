#pragma once

#include <tercet/pictures/raster.h>

namespace tercet::internal
{
  /// Draws the raster's land on the root rank's `image`: paler as it rises, and lit from the upper
  /// left. Collective.
  void draw_land(const Raster &, Image &image);
} // namespace tercet::internal
