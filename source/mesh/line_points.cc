#include <tercet/base/division.h>
#include <tercet/mesh/line_points.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  std::vector<Point> points_along(const Line &line, const BlockMesh &mesh)
  {
    // Enough for a smooth plot on a coarse mesh, and a bound on the output of a fine one.
    constexpr double fewest_intervals = 100.;
    constexpr double most_intervals = 20'000.;
    double intervals = fewest_intervals;
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Axis &axis = mesh.axis(d);
        const auto [lower, upper] = std::minmax(line[0][d], line[1][d]);
        const int first = axis.cell_at(0, lower);
        double narrowest = axis.width(0, first);
        for (int i = axis.cell_at(0, upper); i > first && !axis.is_uniform(); --i)
          narrowest = std::min(narrowest, axis.width(0, i));
        intervals = std::max(
          intervals, std::round(std::ldexp((upper - lower) / narrowest, mesh.max_level() + 1)));
      }

    const auto n = static_cast<int>(std::min(intervals, most_intervals));
    std::vector<Point> points(n + 1, line[0]);
    for (int d = 0; d < mesh.dimension(); ++d)
      for (int i = 0; i <= n && line[0][d] != line[1][d]; ++i)
        points[i][d] = between(line[0][d], line[1][d], i, n);
    return points;
  }
} // namespace tercet::internal
