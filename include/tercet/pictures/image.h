#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// 0xRRGGBB, in sRGB.
  using Colour = std::uint32_t;

  /// Channel 0 is red, 1 green and 2 blue.
  inline int channel(const Colour colour, const int c)
  {
    return colour >> (16 - 8 * c) & 255;
  }

  /// Goes from `a` to `b` as `share` goes from 0 to 1.
  Colour mix(Colour a, Colour b, double share);

  struct Image
  {
    int width = 0;
    int height = 0;

    /// Row by row, from the top.
    std::vector<Colour> pixels;
  };

  /// The bytes of a PNG file.
  std::string encode_png(Image);
} // namespace tercet::internal
