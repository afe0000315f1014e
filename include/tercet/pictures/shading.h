#pragma once

#include <tercet/pictures/colours.h>
#include <tercet/pictures/raster.h>

#include <string>

namespace tercet::internal
{
  /// A field in colour, and what the colours mean.
  struct Shading
  {
    Image image;
    std::string quantity;
    Scale scale;
    ColourMap map = viridis;

    /// Of the values shown, which may go beyond the scale.
    Extent extent;

    bool whole_numbers = false;

    /// Of the edges of blocks and cells, on any value.
    Colour outline = colours::paper;

    Colour colour_of(const double value) const
    {
      return scale.admits(value) ? map(scale.fraction(value)) : colours::off_scale;
    }
  };

  /// All but the image, for values of the variable or field `name`.
  Shading
  choose_colours(const Extent &, const std::string &name, bool is_field, const PictureSettings &);

  /// Colours a raster of the variable `name`, or of its gradient for schlieren, and adds outlines.
  /// Collective; the result is on the root rank.
  Shading shade(const Raster &, const std::string &name, const PictureSettings &);
} // namespace tercet::internal
