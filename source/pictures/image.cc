#include <tercet/files/compressor.h>
#include <tercet/pictures/image.h>

#include <libdeflate.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    std::string big_endian(const std::uint32_t number)
    {
      std::string bytes;
      for (int shift = 24; shift >= 0; shift -= 8)
        bytes += static_cast<char>(number >> shift);
      return bytes;
    }

    std::string png_chunk(std::string type, const std::string_view data)
    {
      const std::string &body = type.append(data);
      return big_endian(data.size()) + body +
             big_endian(libdeflate_crc32(0, body.data(), body.size()));
    }

    /// Each row as its difference from the one above, which PNG calls filter 2. The bytes take
    /// the pixels' place, since fresh memory would cost more than the compression.
    std::string_view filter_rows(Image &image)
    {
      const std::size_t width = image.width;
      char *const bytes = reinterpret_cast<char *>(image.pixels.data());
      char *next = bytes;
      std::vector<Colour> above(width);
      std::vector<Colour> row(width);
      for (int j = 0; j < image.height; ++j)
        {
          std::copy_n(&image.pixels[j * width], width, row.begin());
          *next++ = 2;
          std::fill_n(next, 3 * width, 0);
          for (std::size_t i = 0; i < width; ++i, next += 3)
            if (const Colour here = row[i], there = above[i]; here != there)
              for (int c = 0; c < 3; ++c)
                next[c] = static_cast<char>(channel(here, c) - channel(there, c));
          row.swap(above);
        }
      return {bytes, static_cast<std::size_t>(next - bytes)};
    }
  } // namespace

  Colour mix(const Colour a, const Colour b, const double share)
  {
    Colour result = 0;
    for (int c = 0; c < 3; ++c)
      result = result << 8 | std::lround((1. - share) * channel(a, c) + share * channel(b, c));
    return result;
  }

  std::string encode_png(Image image)
  {
    const std::string eight_bit_rgb = {8, 2, 0, 0, 0};
    return "\x89PNG\r\n\x1a\n" +
           png_chunk("IHDR", big_endian(image.width) + big_endian(image.height) + eight_bit_rgb) +
           png_chunk("IDAT", Compressor(1)(filter_rows(image))) + png_chunk("IEND", "");
  }
} // namespace tercet::internal
