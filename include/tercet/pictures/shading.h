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

    /// Whether most of the picture is light, so that streamlines must be dark.
    bool is_pale = false;

    /// Whether neither values nor a range have set the scale.
    bool is_blank = false;

    /// What the lines in the picture are, and the contours' values if they lie on the scale.
    std::vector<std::string> legend = {};
    std::vector<double> marked_values = {};

    Colour colour_of(const double value) const
    {
      if (scale.admits(value))
        return map(scale.fraction(value));
      return std::isnan(value) ? colours::no_value : colours::off_scale;
    }
  };

  /// All but the image, for values of the variable or field `name`.
  Shading
  choose_colours(const Extent &, const std::string &name, bool is_field, const PictureSettings &);

  /// Colours a raster of the variable `name`, or of its gradient for schlieren, and adds land,
  /// lines, the solid and outlines. Collective; the result is on the root rank.
  Shading shade(const Raster &, const std::string &name, const PictureSettings &);
} // namespace tercet::internal
