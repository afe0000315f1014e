#include <tercet/problem/rate.h>

#include <algorithm>

namespace tercet::internal
{
  Rate rate_of_cell(const Problem &problem,
                    const int level,
                    const Index &cell,
                    const ConstView state,
                    const double time)
  {
    const Point widths = problem.mesh.widths(level, cell);
    Point inverse = {};
    for (int d = 0; d < problem.mesh.dimension(); ++d)
      inverse[d] = 1. / widths[d];

    const Point centre = problem.mesh.centre(level, cell);
    return {problem.physics.largest_rate(state,
                                         box_at({}),
                                         {&inverse[0], &inverse[1], &inverse[2]},
                                         PointPlace(within_domain(problem.mesh, centre), time)),
            centre};
  }

  Point within_domain(const BlockMesh &mesh, Point point)
  {
    for (int d = 0; d < mesh.dimension(); ++d)
      point[d] = std::clamp(point[d], mesh.axis(d).lower(), mesh.axis(d).upper());
    return point;
  }
} // namespace tercet::internal
