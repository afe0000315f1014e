#pragma once

#include <tercet/base/settings.h>

// What a picture's settings say of contours and streamlines.
namespace tercet::internal
{
  inline bool has_contours(const PictureSettings &picture)
  {
    return picture.contours > 0 || !picture.contour_values.empty();
  }

  /// The variables along the picture's two axes: those that are named, or else the velocity's.
  inline std::vector<std::string> streamline_components(const PictureSettings &picture)
  {
    if (!picture.streamline_vector.empty())
      return picture.streamline_vector;
    return {picture.slice_direction == 0 ? "v" : "u", picture.slice_direction == 2 ? "v" : "w"};
  }
} // namespace tercet::internal
