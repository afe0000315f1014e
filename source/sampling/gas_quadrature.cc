#include <tercet/numerics/gauss.h>
#include <tercet/sampling/gas_quadrature.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The axes along which the shape changes most across the part.
    std::vector<int> steepest_axes(const Shape &shape, const CellPart &part)
    {
      std::vector<int> axes;
      double steepest = -1.;
      for (int d = 0; d < shape.mesh.dimension(); ++d)
        {
          Point offset = {};
          offset[d] = 0.5;
          const double above = shape(part.at(offset));
          offset[d] = -0.5;
          const double change = std::fmax(std::abs(above - shape(part.at(offset))), 0.);
          if (change > steepest)
            axes.clear();
          if (change >= steepest)
            axes.push_back(d);
          steepest = std::max(steepest, change);
        }
      return axes;
    }

    /// The middle and the length, in widths, of the gas on the line through `offset` along `d`.
    std::pair<double, double>
    gas_on_line(const Shape &shape, const CellPart &part, Point offset, const int d)
    {
      offset[d] = -0.5;
      const Point lower = part.at(offset);
      offset[d] = 0.5;
      const Point upper = part.at(offset);
      const bool has_lower = shape(lower) > 0.;
      if (has_lower == (shape(upper) > 0.))
        return {0., has_lower ? 1. : 0.};
      const double length = has_lower ? shape.crossing(lower, upper) : shape.crossing(upper, lower);
      return {(has_lower ? -0.5 : 0.5) * (1. - length), length};
    }
  } // namespace

  ShapeLattice::Phase phase_in(const Shape &shape, const CellPart &part)
  {
    const Box nodes = neighbourhood(shape.mesh.dimension());
    long long n_gas = 0;
    for_each_index(nodes, [&](const Index &node) {
      n_gas += shape(part.at({0.5 * node[0], 0.5 * node[1], 0.5 * node[2]})) > 0. ? 1 : 0;
    });
    using Phase = ShapeLattice::Phase;
    return n_gas == nodes.count() ? Phase::gas : n_gas == 0 ? Phase::solid : Phase::mixed;
  }

  std::vector<WeightedPoint>
  gas_points(const BlockMesh &mesh, const Shape *shape, const CellPart &part, const CellPart &cell)
  {
    const std::vector<int> axes = shape != nullptr ? steepest_axes(*shape, part) : std::vector{0};
    double share = 1. / static_cast<double>(axes.size());
    for (int d = 0; d < mesh.dimension(); ++d)
      share *= part.widths[d] / cell.widths[d];

    const double spacing = gauss_3::point;
    std::vector<WeightedPoint> points;
    for (const int d : axes)
      for_each_index(neighbourhood(mesh.dimension()).with_range(d, 0, 1), [&](const Index &line) {
        Point offset = {spacing * line[0], spacing * line[1], spacing * line[2]};
        const auto [middle, length] =
          shape != nullptr ? gas_on_line(*shape, part, offset, d) : std::pair(0., 1.);
        for (int k = -1; k <= 1 && length > 0.; ++k)
          {
            offset[d] = middle + k * (spacing * length);
            const Index node = moved(line, d, k);
            const Point position = part.at(offset);
            double weight = gauss_3::weight(node[0]) * gauss_3::weight(node[1]) *
                            gauss_3::weight(node[2]) * share * length;
            if (const int r = mesh.radial_direction(); r >= 0)
              weight *= std::pow(std::abs(position[r] / cell.centre[r]), mesh.axis(r).power());
            points.push_back({position, weight});
          }
      });
    return points;
  }
} // namespace tercet::internal
