#include <tercet/pictures/contours.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    PixelPlace crossing(const DualNode &below, const DualNode &above, const double level)
    {
      const double s = (level - below.value) / (above.value - below.value);
      return {(1. - s) * below.place[0] + s * above.place[0],
              (1. - s) * below.place[1] + s * above.place[1]};
    }
  } // namespace

  std::vector<double> even_levels(const Scale &scale, const int n)
  {
    std::vector<double> levels(n);
    for (int k = 0; k < n; ++k)
      {
        const double level = scale.value_at((k + 1.) / (n + 1.));
        const bool is_zero = !scale.logarithmic && std::abs(level) < 1e-12 * scale.length();
        levels[k] = is_zero ? 0. : level;
      }
    return levels;
  }

  void trace_contours(const DualMesh &mesh,
                      std::vector<double> levels,
                      const double size,
                      const std::function<void(const PixelPlace &, const PixelPlace &)> &visit)
  {
    constexpr double round_off = 1e-13;
    for (double &level : levels)
      level += round_off * (level == 0. ? size : std::abs(level));
    std::sort(levels.begin(), levels.end());

    mesh.for_each_triangle([&](DualTriangle corners) {
      auto &[low, middle, high] = corners;
      if (middle.value < low.value)
        std::swap(low, middle);
      if (high.value < middle.value)
        std::swap(middle, high);
      if (middle.value < low.value)
        std::swap(low, middle);
      for (auto level = std::lower_bound(levels.begin(), levels.end(), low.value);
           level != levels.end() && *level < high.value;
           ++level)
        visit(crossing(low, high, *level),
              *level < middle.value ? crossing(low, middle, *level)
                                    : crossing(middle, high, *level));
    });
  }
} // namespace tercet::internal
