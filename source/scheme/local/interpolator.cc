#include <tercet/scheme/local/cell_faces.h>
#include <tercet/scheme/local/interpolator.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  /// A child gets its parent's mass fraction, and a share of ρ (Y − that) as a scalar would. Then
  /// the family is drawn in until it keeps the tracer's range.
  void LocalInterpolator::split_tracers(const ConstView coarse,
                                        const Index &parent,
                                        const BlockWidths &widths,
                                        const View family,
                                        const double outer_share)
  {
    const int dim = physics.dimension();
    const int n_children = 1 << dim;
    for (int c = physics.n_components() - physics.info.n_tracers; c < physics.n_components(); ++c)
      {
        const double fraction = coarse(parent, c) / coarse(parent, 0);
        const auto excess = [&](const Index &offset) {
          const double rho = coarse(parent + offset, 0);
          return rho * (coarse(parent + offset, c) / rho - fraction);
        };

        std::array<double, 3> slopes = {};
        std::array<double, 3> crosses = {};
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

        std::array<double, 8> changes = {};
        double factor = 1.;
        for (int child = 0; child < n_children; ++child)
          {
            const Index offset = child_offset(child);
            std::array<double, 3> odd = {};
            std::array<double, 3> even = {};
            for (int d = 0; d < dim; ++d)
              {
                odd[d] = (2 * offset[d] - 1) * slopes[d];
                even[d] = offset[d] == offset[(d + 1) % dim] ? crosses[d] : -crosses[d];
              }
            changes[child] =
              symmetric_sum(odd) + symmetric_sum(even) - (2. * outer_share - 1.) * slopes[dim - 1];

            const double room =
              changes[child] > 0. ? ranges[c].greatest - fraction : fraction - ranges[c].least;
            factor = std::min(factor,
                              fitting_factor(std::abs(changes[child]),
                                             std::max(room, 0.) * family({0, child, 0}, 0)));
          }

        for (int child = 0; child < n_children; ++child)
          family({0, child, 0}, c) = fraction * family({0, child, 0}, 0) + factor * changes[child];
      }
  }
} // namespace tercet::internal
