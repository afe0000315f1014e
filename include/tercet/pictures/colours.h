#pragma once

#include <tercet/pictures/image.h>

#include <functional>

namespace tercet::internal
{
  namespace colours
  {
    inline constexpr Colour paper = 0xffffff;
    inline constexpr Colour ink = 0x222222;
    inline constexpr Colour soft_ink = 0x666666;
    inline constexpr Colour grid = 0xe8e8e8;
    inline constexpr Colour solid = 0xb4b0aa;
    inline constexpr Colour no_value = 0xdadada;
    inline constexpr Colour dark_streamline = 0x1c3f4a;

    /// Marks values that have no place on a scale. No colour map comes near it.
    inline constexpr Colour off_scale = 0xff2d95;
  } // namespace colours

  /// A colour for each fraction from 0 to 1. Fractions beyond get the colour of the nearer end.
  using ColourMap = std::function<Colour(double fraction)>;

  /// Perceptually uniform, from dark violet to yellow.
  Colour viridis(double fraction);

  /// From dark blue through near white, at one half, to dark red.
  Colour blue_to_red(double fraction);

  /// For water, from pale to dark blue.
  Colour blues(double fraction);

  /// For land, from brown to pale sand.
  Colour earth(double fraction);

  /// From white to black, fastest at first, so that weak waves show beside shocks.
  Colour schlieren_grey(double fraction);

  /// The colour of a plot's n-th curve. They repeat after so many.
  inline constexpr int n_curve_colours = 12;
  Colour curve_colour(int n);
} // namespace tercet::internal
