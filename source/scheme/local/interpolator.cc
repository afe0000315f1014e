#include <tercet/base/limits.h>
#include <tercet/scheme/local/cell_faces.h>
#include <tercet/scheme/local/interpolator.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// How a tracer's ρ (Y − the parent's Y) varies over a parent.
    struct TracerShape
    {
      TracerShape() = default;

      TracerShape(const ConstView &coarse,
                  const Index &parent,
                  const int c,
                  const int dim,
                  const BlockWidths &widths)
        : fraction(coarse(parent, c) / coarse(parent, 0))
      {
        const auto excess = [&](const Index &offset) {
          const double rho = coarse(parent + offset, 0);
          return rho * (coarse(parent + offset, c) / rho - fraction);
        };
        for (int d = 0; d < dim; ++d)
          {
            const auto at = [&](const int k) { return excess(moved({}, d, k)); };
            const auto w = [&](const int column) { return widths[d]->column(column)[parent[d]]; };
            const Rises<double> rises = LocalH3Lc::limited(
              Steps<double>{at(-1) - at(-2), -at(-1), at(1), at(2) - at(1)}, HUGE_VAL, w);
            slopes[d] = 0.25 * (rises.fall + rises.rise);

            const int e = (d + 1) % dim;
            const auto corner = [&](const int i, const int j) {
              return excess(moved(moved({}, d, i), e, j));
            };
            if (d < dim * (dim - 1) / 2)
              crosses[d] =
                (w(WidthTable::across) * widths[e]->column(WidthTable::across)[parent[e]] / 16.) *
                ((corner(1, 1) + corner(-1, -1)) - (corner(1, -1) + corner(-1, 1)));
          }
      }

      double change_to(const int child, const int dim, const double outer_share) const
      {
        const Index offset = child_offset(child);
        std::array<double, 3> odd = {};
        std::array<double, 3> even = {};
        for (int d = 0; d < dim; ++d)
          {
            odd[d] = (2 * offset[d] - 1) * slopes[d];
            even[d] = offset[d] == offset[(d + 1) % dim] ? crosses[d] : -crosses[d];
          }
        return symmetric_sum(odd) + symmetric_sum(even) - (2. * outer_share - 1.) * slopes[dim - 1];
      }

      double size() const
      {
        double largest = 0.;
        for (int d = 0; d < 3; ++d)
          largest = std::max({largest, std::abs(slopes[d]), std::abs(crosses[d])});
        return largest;
      }

      double fraction = 0.;
      std::array<double, 3> slopes = {};
      std::array<double, 3> crosses = {};
      /// What keeps the children within the tracer's range.
      double factor = 1.;
    };

    bool is_level_around(const TracerGroup &group,
                         const ConstView &coarse,
                         const Index &parent,
                         const int dim)
    {
      const auto fraction = [&](const Index &cell, const int c) {
        return coarse(cell, c) / coarse(cell, 0);
      };
      bool holds = true;
      for (int d = 0; d < dim; ++d)
        for (const int k : {-1, 1})
          holds = holds && is_level<double>(
                             group,
                             [&](const int c) {
                               return fraction(moved(parent, d, k), c) - fraction(parent, c);
                             },
                             [&](const int c) { return fraction(parent, c); });
      return holds;
    }
  } // namespace

  /// A child gets its parent's mass fraction, and a share of ρ (Y − that) as a scalar would. Then
  /// the family is drawn in until it keeps the tracer's range.
  void LocalInterpolator::split_tracers(const ConstView coarse,
                                        const Index &parent,
                                        const BlockWidths &widths,
                                        const View family,
                                        const double outer_share)
  {
    const int dim = physics.dimension();
    const int n = physics.n_components();
    const int first = n - physics.info.n_tracers;
    std::array<TracerShape, limits::variables> shapes;
    const auto shape = [&](const int c) -> TracerShape & { return shapes[c - first]; };
    const auto for_each_level_group = [&](const auto &visit) {
      for (const TracerGroup &group : physics.tracer_groups)
        if (is_level_around(group, coarse, parent, dim))
          visit(group);
    };

    for (int c = first; c < n; ++c)
      shape(c) = TracerShape(coarse, parent, c, dim, widths);
    for_each_level_group([&](const TracerGroup &group) {
      for (int d = 0; d < dim; ++d)
        {
          const auto factor =
            balancing_factor<double>(group, [&](const int c) { return shape(c).slopes[d]; });
          for (const int c : group)
            shape(c).slopes[d] *= factor(shape(c).slopes[d]);
        }
    });

    for (int c = first; c < n; ++c)
      for (int child = 0; child < 1 << dim; ++child)
        {
          TracerShape &own = shape(c);
          const double change = own.change_to(child, dim, outer_share);
          const double room =
            change > 0. ? ranges[c].greatest - own.fraction : own.fraction - ranges[c].least;
          own.factor = std::min(
            own.factor,
            fitting_factor(std::abs(change), std::max(room, 0.) * family({0, child, 0}, 0)));
        }
    for_each_level_group([&](const TracerGroup &group) {
      share_least_factor(
        group,
        [&](const int c) -> double & { return shape(c).factor; },
        [&](const int c) { return shape(c).size() / coarse(parent, 0); });
    });

    for (int c = first; c < n; ++c)
      for (int child = 0; child < 1 << dim; ++child)
        family({0, child, 0}, c) = shape(c).fraction * family({0, child, 0}, 0) +
                                   shape(c).factor * shape(c).change_to(child, dim, outer_share);
  }
} // namespace tercet::internal
