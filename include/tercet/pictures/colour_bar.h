#pragma once

#include <tercet/pictures/canvas.h>
#include <tercet/pictures/shading.h>

#include <string>
#include <vector>

// What tells the meaning of a picture's colours. It exists only in builds with Cairo.
namespace tercet::internal
{
  inline constexpr double bar_distance = 34.;
  inline constexpr double bar_width = 32.;
  inline constexpr double footer_height = 40.;

  /// To the right of `axes`.
  void draw_colour_bar(Canvas &canvas, const Rectangle &axes, const Shading &shading);

  /// Says below `axes` what the colours alone would hide, and then the `remark`, if any. A legend
  /// takes a second footer's height.
  void draw_footer(Canvas &canvas,
                   const Rectangle &axes,
                   const Shading &shading,
                   const std::string &remark);
} // namespace tercet::internal
