#pragma once

#include <tercet/pictures/canvas.h>
#include <tercet/pictures/ticks.h>

#include <string>

// The lettering that plots and fields have in common.
namespace tercet::internal
{
  /// The room that lettering takes. It is the same for any numbers, so that nothing jumps in a
  /// film.
  namespace margins
  {
    inline constexpr double heading = 100.;
    inline constexpr double beside_axis = 180.;
    inline constexpr double below_axis = 104.;
    inline constexpr double plain = 56.;
  } // namespace margins

  enum class Side
  {
    bottom,
    left,
    right
  };

  /// A ruler with as many ticks as suit that side of `box`.
  Ruler ruler_for(const Rectangle &box, Side, const Scale &, const std::string &quantity);

  void draw_ruler(Canvas &, const Rectangle &, Side, const Ruler &);
  void draw_border(Canvas &, const Rectangle &);

  /// Writes the title above the picture, starting at `left` if it fits, and smaller if it must.
  void draw_heading(Canvas &, const std::string &title, double left);

  /// What a cell with NaN has.
  inline constexpr const char *no_value_text = "no value";

  /// What the colour colours::off_scale means on a scale of this kind.
  std::string off_scale_text(bool logarithmic);
} // namespace tercet::internal
