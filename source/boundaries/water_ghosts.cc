#include <tercet/boundaries/water_ghosts.h>
#include <tercet/numerics/limited_slope.h>
#include <tercet/water/shallow_water.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  WaterGhost::WaterGhost(const Problem &problem,
                         const int level,
                         const Index &first,
                         const Index &ghost,
                         const Index &edge,
                         const int direction)
    : dimension(problem.mesh.dimension())
    , gravity(problem.settings.equation.water.gravity)
    , edge(edge - first)
    , direction(direction)
    , inwards(ghost[direction] < 0 ? 1 : -1)

  {
    const Axis &axis = problem.mesh.axis(direction);
    const auto centre = [&](const int k) {
      return axis.centre(level, edge[direction] + k * inwards);
    };
    const double distance = axis.centre(level, ghost[direction]) - centre(0);
    for (int k = 0; k < 2 && axis.n_cells(level) > 2; ++k)
      reaches[k] = distance / (centre(k) - centre(k + 1));
  }

  void WaterGhost::continue_slopes(const View &array,
                                   const Index &target,
                                   const unsigned char mirrors) const
  {
    const int bed = dimension + 1;
    const auto value = [&](const int k, const int c) {
      return array(moved(edge, direction, k * inwards), c);
    };
    const auto fall = [&](const int k, const int c) { return value(k, c) - value(k + 1, c); };
    const auto lesser = [&](const double near, const double far) {
      return minmod_of(reaches[0] * near, reaches[1] * far, reaches[1] * far);
    };
    const double h = value(0, 0);
    if (reaches[0] == 0. || std::min({h, value(1, 0), value(2, 0)}) <= dry_depth)
      return;

    // At a corner two sides add theirs, and the depth must stay positive.
    constexpr double most_share = 1. / 3.;
    const auto bounded = [&](const int c, const double size) {
      return std::clamp(lesser(fall(0, c), fall(1, c)), -most_share * size, most_share * size);
    };
    const double depth = bounded(0, h);
    array(target, 0) += depth;
    array(target, bed) += lesser(fall(0, 0) + fall(0, bed), fall(1, 0) + fall(1, bed)) - depth;
    for (int c = 1; c <= dimension; ++c)
      array(target, c) += ((mirrors >> (c - 1) & 1) != 0 ? -1. : 1.) *
                          bounded(c, std::abs(value(0, c)) + h * std::sqrt(gravity * h));
  }
} // namespace tercet::internal
