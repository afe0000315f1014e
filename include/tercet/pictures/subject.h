#pragma once

#include <tercet/base/frame.h>
#include <tercet/pictures/scale.h>

#include <string>

// What the picture settings select from a frame. A selection of nothing is a RunError.
namespace tercet::internal
{
  /// The place of `name` among the frame's variables, and one past the last for "level".
  int variable_index(const Frame &, const std::string &name);

  /// The inverse of variable_index().
  std::string variable_name(const Frame &, int index);

  /// What the picture's horizontal (0) or vertical (1) axis spans, which lies in direction `d`.
  Scale window_along(const Frame &, const PictureSettings &, int axis, int d);

  /// Where a 3D frame is cut.
  double slice_position(const Frame &, const PictureSettings &);
} // namespace tercet::internal
