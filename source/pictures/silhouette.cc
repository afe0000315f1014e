#include <tercet/base/box.h>
#include <tercet/formulas/formula_tree.h>
#include <tercet/formulas/function.h>
#include <tercet/numerics/vectors.h>
#include <tercet/pictures/colours.h>
#include <tercet/pictures/silhouette.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  void draw_silhouette(const FieldFunction &shape, const Viewport &view, Image &image)
  {
    const auto [width, height] = view.pixels;
    const Point lower = view.point_at(0., height);
    const Point upper = view.point_at(width, 0.);
    constexpr double least_region = 0.01;
    FormulaTree formula(
      formula_of(shape), lower, upper, plus_multiple({}, least_region, difference(upper, lower)));
    const auto value_at = [&](const double i, const double j) {
      return formula(view.point_at(i, j));
    };

    std::vector<char> is_inside(view.n_pixels());
    const auto inside = [&, width = width](const Index &pixel) -> char & {
      return is_inside[static_cast<std::size_t>(pixel[1]) * width + pixel[0]];
    };
    const Box all = box_of({width, height, 1});
    constexpr int tile_size = 16;
    for (int j = 0; j < height; j += tile_size)
      for (int i = 0; i < width; i += tile_size)
        {
          const int sign =
            formula.sign_in(view.point_at(i, j + tile_size), view.point_at(i + tile_size, j));
          for_each_index(intersection(all, {{i, j, 0}, {i + tile_size, j + tile_size, 1}}),
                         [&](const Index &pixel) {
                           inside(pixel) =
                             (sign != 0 ? sign : value_at(pixel[0] + 0.5, pixel[1] + 0.5)) < 0. ? 1
                                                                                                : 0;
                         });
        }

    // The outline is the part of the solid that lies within its thickness of the gas.
    const double thickness = std::max(1., width / 800.);
    const int reach = static_cast<int>(std::ceil(thickness)) + 1;
    const auto colour_at = [&](const double i, const double j, const Colour of_gas) {
      if (!(value_at(i, j) < 0.))
        return of_gas;
      for (int k = 0; k < 8; ++k)
        if (value_at(
              std::clamp<double>(i + thickness * std::cos(k * M_PI / 4.), 0.01, all.end[0] - 0.01),
              std::clamp<double>(
                j + thickness * std::sin(k * M_PI / 4.), 0.01, all.end[1] - 0.01)) > 0.)
          return colours::ink;
      return colours::solid;
    };

    for_each_index(all, [&](const Index &pixel) {
      Colour &colour = image.pixels[static_cast<std::size_t>(pixel[1]) * all.end[0] + pixel[0]];
      bool is_at_edge = false;
      for_each_index(intersection(box_at(pixel).grown({reach, reach, 0}), all),
                     [&](const Index &other) { is_at_edge |= inside(other) != inside(pixel); });
      if (!is_at_edge)
        {
          colour = inside(pixel) != 0 ? colours::solid : colour;
          return;
        }

      const Colour of_gas = colour;
      for (int k = 0; k < 16; ++k)
        {
          const int row = k / 4;
          const Colour sample =
            colour_at(pixel[0] + (k % 4 + 0.5) / 4., pixel[1] + (row + 0.5) / 4., of_gas);
          colour = mix(colour, sample, 1. / (k + 1));
        }
    });
  }
} // namespace tercet::internal
