#include <tercet/pictures/colours.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    using ColourTable = std::array<Colour, 1024>;

    template <typename Function>
    ColourTable tabulate(const Function &colour_at)
    {
      ColourTable table;
      for (std::size_t i = 0; i < table.size(); ++i)
        table[i] = colour_at(i / (table.size() - 1.));
      return table;
    }

    /// Goes through evenly spaced colours.
    template <std::size_t n>
    ColourTable tabulate(const std::array<Colour, n> &stops)
    {
      return tabulate([&](const double s) {
        const double place = s * (n - 1);
        const std::size_t below = std::min<std::size_t>(place, n - 2);
        return mix(stops[below], stops[below + 1], place - below);
      });
    }

    Colour look_up(const ColourTable &table, const double fraction)
    {
      return table[static_cast<int>(std::clamp(fraction * table.size(), 0., table.size() - 1.))];
    }
  } // namespace

  Colour viridis(const double fraction)
  {
    // Every 15th of the 256 colours of viridis, by Nathaniel J. Smith, Stefan van der Walt and
    // Eric Firing (https://github.com/BIDS/colormap, CC0).
    static constexpr std::array<Colour, 18> stops = {0x440154,
                                                     0x481769,
                                                     0x472a7a,
                                                     0x433d84,
                                                     0x3d4e8a,
                                                     0x355e8d,
                                                     0x2e6d8e,
                                                     0x297b8e,
                                                     0x23898e,
                                                     0x1f978b,
                                                     0x21a585,
                                                     0x2eb37c,
                                                     0x46c06f,
                                                     0x65cb5e,
                                                     0x89d548,
                                                     0xb0dd2f,
                                                     0xd8e219,
                                                     0xfde725};
    static const ColourTable table = tabulate(stops);
    return look_up(table, fraction);
  }

  Colour blue_to_red(const double fraction)
  {
    // Opposite colours have about the same lightness, which rises evenly towards the middle.
    static constexpr std::array<Colour, 9> stops = {
      0x12356e, 0x2563a8, 0x5b97cc, 0xa9c8e4, 0xf6f6f4, 0xf0b8a0, 0xd9785a, 0xb03530, 0x6b0f1a};
    static const ColourTable table = tabulate(stops);
    return look_up(table, fraction);
  }

  Colour blues(const double fraction)
  {
    static constexpr std::array<Colour, 5> stops = {
      0xc4e8f5, 0x7cc0e4, 0x3c8fcb, 0x1a5ba6, 0x0a2a66};
    static const ColourTable table = tabulate(stops);
    return look_up(table, fraction);
  }

  Colour earth(const double fraction)
  {
    static constexpr std::array<Colour, 4> stops = {0x9a8a5c, 0xb09868, 0xc6ad82, 0xe0d0b0};
    static const ColourTable table = tabulate(stops);
    return look_up(table, fraction);
  }

  Colour schlieren_grey(const double fraction)
  {
    static const ColourTable table = tabulate([](const double s) {
      return mix(colours::paper, 0x000000, std::expm1(-2.5 * s) / std::expm1(-2.5));
    });
    return look_up(table, fraction);
  }

  Colour curve_colour(const int n)
  {
    // The first six are from Okabe and Ito's palette, which colour-blind readers can tell apart.
    constexpr std::array<Colour, n_curve_colours> palette = {0x0072b2,
                                                             0xd55e00,
                                                             0x009e73,
                                                             0xcc79a7,
                                                             0xe69f00,
                                                             0x56b4e9,
                                                             0x5b2a86,
                                                             0x8c564b,
                                                             0x9acd32,
                                                             0x808080,
                                                             0x9b111e,
                                                             0x0b3d3a};
    return palette[n % palette.size()];
  }
} // namespace tercet::internal
