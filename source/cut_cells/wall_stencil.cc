#include <tercet/cut_cells/wall_stencil.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A cell as the wall sees it.
    struct WallSample
    {
      double height = 0.;
      Point along = {};
      /// In the fit of a line through the wall's value.
      double importance = 0.;
    };

    /// `distance` is in the widths of the wall's cell.
    WallSample
    sample_at(const Point &distance, const double share, const Point &widths, const Point &normal)
    {
      // A nearer cell is weighted as if at this distance, so that a sliver hardly counts.
      constexpr double nearest = 0.5;
      const Point offset = by_entries(distance, widths);
      const double height = dot_product(offset, normal);
      const double squared = std::max(dot_product(distance, distance), nearest * nearest);
      return {
        std::max(height, 0.), plus_multiple(offset, -height, normal), share / (squared * squared)};
    }
  } // namespace

  WallStencil::WallStencil(CutGeometry &geometry,
                           const int level,
                           const Index &cell,
                           const CutCell::Wall &wall)
    : position(geometry.position(level, cell, wall.centroid))
  {
    const int dim = geometry.mesh.dimension();
    const Point widths = geometry.mesh.widths(level, geometry.wrapped(level, cell));
    for (int d = 0; d < dim; ++d)
      normal[d] = -wall.area[d] / widths[d];
    const double size = norm_of(normal);
    if (size == 0.)
      return;
    Point per_width = {};
    for (int d = 0; d < dim; ++d)
      per_width[d] = (normal[d] /= size) / widths[d];

    const CutCell::Part &gas = geometry.cell(level, cell).gas;
    const Point to_own = difference(gas.centroid, wall.centroid);
    const WallSample own = sample_at(to_own, gas.size, widths, normal);
    const std::vector<Index> &offsets = stencil_offsets(dim);
    const auto count = static_cast<int>(offsets.size());
    const CutGeometry::Stencil links = geometry.links(level, cell);
    const Point alignment = geometry.alignment(level, cell);
    std::vector<WallSample> samples(count);
    for (int k = 0; k < count; ++k)
      if (links[k] > 0.)
        samples[k] =
          sample_at(plus_multiple(to_own, 1., geometry.distance(level, cell, offsets[k])),
                    links[k] * geometry.cell(level, cell + offsets[k]).gas.size *
                      diagonal_weight(offsets[k], alignment),
                    widths,
                    normal);
    const auto sum = [&](const auto &factor) {
      const auto term = [&](const WallSample &s) { return s.importance * s.height * factor(s); };
      return term(own) + stencil_sum(count, [&](const int k) { return term(samples[k]); });
    };

    // In inverse widths; a whole cell has 2. Only a gap narrower than a cell reaches this.
    constexpr double largest_total = 2.5;
    const double first_moment = sum([](const WallSample &) { return 1.; });
    const double divisor = std::max(sum([](const WallSample &s) { return s.height; }),
                                    first_moment / (largest_total * norm_of(per_width)));
    weights.resize(count);
    if (!(divisor > 0.))
      {
        total_weight = own_weight = largest_total * norm_of(per_width);
        return;
      }
    own_weight = own.importance * own.height / divisor;
    for (int k = 0; k < count; ++k)
      weights[k] = samples[k].importance * samples[k].height / divisor;
    total_weight = first_moment / divisor;
    for (int d = 0; d < dim; ++d)
      drift[d] = sum([d](const WallSample &s) { return s.along[d]; }) / divisor;
  }
} // namespace tercet::internal
