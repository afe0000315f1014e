#include <tercet/cut_cells/least_squares.h>
#include <tercet/cut_cells/wall_couple.h>
#include <tercet/solid/band.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace tercet::internal
{
  namespace
  {
    /// A row counts as straight if its centroids lie within this many widths of a line, as they do
    /// over the kernel's stencil along a wall at 2 degrees. The straightness falls to 0 at twice
    /// this, where the kernel would mistake a change across the row for one along it.
    constexpr double straight_within = 0.04;

    /// A neighbour's weight in a fit, for its opening `link`, its share of gas and its distance.
    double fit_weight(const double link, const double share, const Point &distance)
    {
      // A sliver has only this small weight. Its state comes mostly from its pool, and relying on
      // it is unstable in corners.
      constexpr double sliver_weight = 0.05;
      // Bounds the weight, since the centroids of two slivers may be arbitrarily close.
      constexpr double nearest = 0.5;
      return link * (sliver_weight + share) /
             std::max(dot_product(distance, distance), nearest * nearest);
    }

    void set_normal(Band::Fit &fit, const Point &area, const Point &widths, const int dim)
    {
      for (int d = 0; d < dim; ++d)
        fit.normal_step[d] = area[d] / (widths[d] * widths[d]);
      const double product = dot_product(area, fit.normal_step);
      for (int d = 0; d < dim && product > 0.; ++d)
        fit.normal[d] = area[d] / product;
    }

    class BandBuilder
    {
    public:
      BandBuilder(Band &band,
                  CutGeometry &geometry,
                  const ShapeLattice &lattice,
                  const BlockId &id,
                  const bool has_diffusion)
        : band(band)
        , geometry(geometry)
        , mesh(geometry.mesh)
        , dim(mesh.dimension())
        , has_diffusion(has_diffusion)
        , level(id.level)
        , first(mesh.first_cell(id))
        , offsets(stencil_offsets(dim))
        , known(intersection(mesh.cells().grown(on_axes(dim, Band::reach)),
                             lattice.cells.shifted(Index{} - first)))
        , phases(known, 1)
      {
        for_each_index(known, [&](const Index &cell) {
          *phases.view()(cell) = static_cast<double>(lattice.phase_of(box_at(first + cell)));
        });
      }

      void build()
      {
        const Box &cells = mesh.cells();
        band.solid = {cells, [&](const Index &cell) { return is_solid(cell); }};
        band.gas = {cells, [&](const Index &cell) { return !is_solid(cell); }};
        band.plain = {cells, [&](const Index &cell) { return is_plain(cell); }};
        band.gas.for_each_box([&](const Box &box) {
          for_each_index(box, [&](const Index &cell) {
            if (!is_plain(cell))
              add_cell(cell);
          });
        });
        for (int d = 0; d < dim; ++d)
          add_faces(d);
        for (Band::Cell &cell : band.cells)
          join_pools(cell);

        for (Band::Cell &cell : band.cells)
          {
            std::replace(cell.faces.begin(), cell.faces.end(), -1, int(band.faces.size()));
            std::replace(
              cell.memberships.begin(), cell.memberships.end(), -1, int(band.members.size()));
          }
      }

    private:
      bool is_solid(const Index &cell) const
      {
        return *phases.view()(cell) == static_cast<double>(ShapeLattice::Phase::solid);
      }

      /// Ghost cells beyond the domain come from cells within the same stencil.
      bool are_whole(const Box &cells) const
      {
        bool result = true;
        for_each_index(intersection(cells, known), [&](const Index &cell) {
          result = result && *phases.view()(cell) == static_cast<double>(ShapeLattice::Phase::gas);
        });
        return result;
      }

      bool kernel_serves(const Index &face, const int d) const
      {
        const Box both = box_at(face).with_range(d, face[d] - 1, face[d] + 1);
        if (has_diffusion)
          return are_whole(both.grown(on_axes(dim, 1))) && are_whole(both.grown(moved({}, 0, 2))) &&
                 are_whole(both.grown(moved({}, 1, 2))) &&
                 (dim == 2 || are_whole(both.grown(moved({}, 2, 2))));
        return are_whole(both.grown(moved({}, d, Band::reach - 1))) &&
               are_whole(both.grown(moved(on_axes(dim, 1), d, -1)));
      }

      bool is_plain(const Index &cell) const
      {
        bool result = true;
        for (int side = 0; side < 2 * dim && result; ++side)
          result = kernel_serves(moved(cell, side / 2, side % 2), side / 2);
        return result;
      }

      const CutCell &cut(const Index &cell) { return geometry.cell(level, first + cell); }

      int source_of(const Index &cell)
      {
        const auto [entry, is_new] = source_numbers.try_emplace(cell, band.sources.size());
        if (is_new)
          band.sources.push_back(cell);
        return entry->second;
      }

      int fit_of(const Index &cell)
      {
        const auto [entry, is_new] = fit_numbers.try_emplace(cell, band.fits.size());
        if (is_new)
          band.fits.push_back(make_fit(cell));
        return entry->second;
      }

      Band::Fit make_fit(const Index &cell)
      {
        bool is_among_whole_cells = true;
        for (int d = 0; d < dim; ++d)
          is_among_whole_cells &= are_whole(box_at(cell).grown(moved({}, d, 1)));
        const int count = is_among_whole_cells ? 2 * dim : static_cast<int>(offsets.size());

        Band::Fit fit = {source_of(cell)};
        const Point widths = mesh.widths(level, geometry.wrapped(level, first + cell));
        for (int d = 0; d < dim; ++d)
          fit.width_ratios[d] = *std::min_element(widths.begin(), widths.begin() + dim) / widths[d];
        fit.widths = widths;
        fit.centroid = geometry.position(level, first + cell, cut(cell).gas.centroid);
        if (mesh.radial_direction() >= 0)
          fit.width_over_radius = std::min(widths[0], widths[1]) / fit.centroid[1];

        const CutGeometry::Stencil links = geometry.links(level, first + cell);
        const Point alignment =
          is_among_whole_cells ? Point{} : geometry.alignment(level, first + cell);
        std::vector<Point> distances(count);
        std::vector<double> weights(count);
        for (int k = 0; k < count; ++k)
          if (links[k] > 0.)
            {
              distances[k] = geometry.distance(level, first + cell, offsets[k]);
              weights[k] = fit_weight(links[k], cut(cell + offsets[k]).gas.size, distances[k]) *
                           diagonal_weight(offsets[k], alignment);
              // Along a wall that follows the mesh, diagonal_weight() drops the neighbours across
              // corners, and those in the row take over their weight. Otherwise a row of slivers
              // would have no slope along it.
              constexpr double corner_weight = 0.5;
              if (k < 2 * dim)
                weights[k] = std::max(weights[k], corner_weight * alignment[k / 2]);
            }
        const std::vector<Point> slopes = slope_weights(dim, distances, weights);
        for (int k = 0; k < count; ++k)
          fit.neighbours.push_back(
            {links[k] > 0. ? source_of(cell + offsets[k]) : fit.source, slopes[k]});

        const CutCell &own = cut(cell);
        for (int side = 0; side < 2 * dim; ++side)
          if (own.faces[side].size > 0.)
            (links[side] > 0. ? fit.inner_points : fit.outer_points)
              .push_back(difference(own.faces[side].centroid, own.gas.centroid));
        fit.is_at_side = !fit.outer_points.empty();
        for (const CutCell::Wall &wall : own.walls)
          if (wall.area != Point{})
            fit.outer_points.push_back(difference(wall.centroid, own.gas.centroid));
        if (own.walls.size() == 1 && !fit.is_at_side)
          set_normal(fit, own.walls[0].area, widths, dim);

        fit.stencils.fill(static_cast<int>(band.stencils.size()));
        for (std::size_t k = 0; k < own.walls.size() && has_diffusion; ++k, ++fit.stencils[1])
          band.stencils.emplace_back(geometry, level, first + cell, own.walls[k]);
        return fit;
      }

      void add_cell(const Index &index)
      {
        const CutCell &own = cut(index);
        const double share = geometry.pool(level, first + index).share;
        Band::Cell cell = {index,
                           fit_of(index),
                           share,
                           share - own.gas.size,
                           share * mesh.volume(level, first + index),
                           geometry.position(level, first + index, own.gas.centroid),
                           mesh.widths(level, first + index)};
        cell.faces.fill(-1);
        for (int side = 0; side < 2 * dim; ++side)
          cell.areas[side] = own.faces[side].size / (share * cell.widths[side / 2]);

        for (const CutCell::Wall &part : own.walls)
          {
            Band::Wall wall = {difference(part.centroid, own.gas.centroid), {}, {}};
            for (int d = 0; d < dim; ++d)
              wall.area[d] = part.area[d] / (share * cell.widths[d]);
            const double size = std::sqrt(dot_product(wall.area, wall.area));
            for (int d = 0; d < dim && size > 0.; ++d)
              wall.normal[d] = wall.area[d] / size;
            if (size == 0.)
              wall.point = {};
            if (mesh.radial_direction() < 0)
              wall.couple = wall_couple(own, part, dim, cell.widths);
            cell.walls.push_back(wall);
          }
        band.cells.push_back(cell);
      }

      void add_faces(const int d)
      {
        // The map has the order of the block's cells.
        std::map<Index, std::vector<int *>, decltype(&comes_before)> users(comes_before);
        for (Band::Cell &cell : band.cells)
          for (const int side : {2 * d, 2 * d + 1})
            if (cell.areas[side] > 0.)
              users[moved(cell.index, d, side % 2)].push_back(&cell.faces[side]);

        for (const auto &[index, numbers] : users)
          {
            for (int *number : numbers)
              *number = static_cast<int>(band.faces.size());
            band.faces.push_back(make_face(index, d));
          }
      }

      /// See Band::Face::straightness, for the row along `d` around a cell and the line through a
      /// face's `middle`. Ghost cells beyond the domain count as straight.
      double straightness(const Index &centre, const int d, const Point &middle)
      {
        double farthest = 0.;
        for (int k = 1 - Band::reach; k < Band::reach; ++k)
          if (const Index cell = moved(centre, d, k); !geometry.is_outside(level, first + cell))
            {
              const CutCell &own = cut(cell);
              if (own.faces[2 * d].size == 0. || own.faces[2 * d + 1].size == 0.)
                return 0.;
              for (int t = 0; t < dim; ++t)
                if (t != d || !own.is_whole())
                  farthest =
                    std::max(farthest, std::abs(own.gas.centroid[t] - (t == d ? 0. : middle[t])));
            }
        return std::clamp(2. - farthest / straight_within, 0., 1.);
      }

      Band::Face make_face(const Index &index, const int d)
      {
        Band::Face face = {index, d, !kernel_serves(index, d)};
        if (!face.is_replaced)
          return face;

        const CutCell &below = cut(moved(index, d, -1));
        const CutCell &above = cut(index);
        // Along a radius, a whole and a cut cell round their common face's centroid differently.
        const bool trusts_below = above.is_solid() || (below.is_whole() && !above.is_whole());
        const Point &middle =
          trusts_below ? below.faces[2 * d + 1].centroid : above.faces[2 * d].centroid;
        face.straightness = {straightness(moved(index, d, -1), d, middle),
                             straightness(index, d, middle)};
        if (!below.is_whole() && !above.is_whole())
          face.opening = middle;

        for (int end = 0; end < 2; ++end)
          {
            const Index cell = moved(index, d, end - 1);
            const int outwards = 2 * end - 1;
            if (!geometry.is_outside(level, first + cell))
              {
                face.fits[end] = fit_of(cell);
                face.points[end] =
                  difference(cut(cell).faces[2 * d + 1 - end].centroid, cut(cell).gas.centroid);
                continue;
              }

            // The second ghost cell may be the image of the second cell within.
            const bool has_second = cut(moved(cell, d, -outwards)).faces[2 * d + 1 - end].size > 0.;
            face.ghosts = {source_of(cell), source_of(moved(cell, d, has_second ? outwards : 0))};
          }
        return face;
      }

      void join_pools(Band::Cell &cell)
      {
        if (!loans_of(cell.index).empty())
          {
            cell.memberships = {pool_of(cell.index).first};
            return;
          }
        if (are_whole(box_at(cell.index).grown(on_axes(dim, 1))))
          return;

        for (std::size_t k = 0; k < offsets.size(); ++k)
          if (const std::vector<double> &loans = loans_of(cell.index + offsets[k]);
              !loans.empty() && loans[k ^ 1] > 0.)
            {
              const Band::Pool &pool = pool_of(cell.index + offsets[k]);
              cell.memberships.resize(offsets.size(), -1);
              cell.memberships[k] = pool.first + pool.places[k ^ 1];
            }
      }

      const std::vector<double> &loans_of(const Index &cell)
      {
        return geometry.pool(level, first + cell).loans;
      }

      const Band::Pool &pool_of(const Index &cell)
      {
        const auto [entry, is_new] = pool_numbers.try_emplace(cell, band.pools.size());
        if (!is_new)
          return band.pools[entry->second];

        const CutGeometry::Pool &given = geometry.pool(level, first + cell);
        const auto borrowed = [&](const int k) {
          return given.loans[k] > 0.
                   ? given.loans[k] * geometry.volume_beside(level, first + cell, offsets[k])
                   : 0.;
        };
        const auto count = static_cast<int>(offsets.size());
        const double volume = given.share + stencil_sum(count, borrowed);

        std::vector<Point> distances(count);
        for (int k = 0; k < count; ++k)
          if (given.loans[k] > 0.)
            distances[k] = geometry.distance(level, first + cell, offsets[k]);
        Point centroid = {};
        for (int d = 0; d < dim; ++d)
          centroid[d] =
            stencil_sum(count, [&](const int k) { return borrowed(k) * distances[k][d]; }) / volume;

        const auto add_member =
          [&](const Index &index, const double loan, const double part, const Point &distance) {
            Point stretch = {};
            for (int d = 0; d < dim; ++d)
              stretch[d] = mesh.axis(d).width(level, first[d] + cell[d]) /
                           mesh.axis(d).width(level, first[d] + index[d]);
            band.members.push_back({source_of(index),
                                    fit_of(index),
                                    loan,
                                    part / volume,
                                    difference(distance, centroid),
                                    stretch});
          };
        Band::Pool pool = {int(band.members.size()), 0, std::vector<int>(count, -1)};
        for (int side = 0; side < 2 * dim; ++side)
          pool.flushing_rates[side / 2] =
            std::max(pool.flushing_rates[side / 2], cut(cell).faces[side].size / given.share);
        add_member(cell, 1., given.share, {});
        for (int k = 0; k < count; ++k)
          if (given.loans[k] > 0.)
            {
              pool.places[k] = static_cast<int>(band.members.size()) - pool.first;
              add_member(cell + offsets[k], given.loans[k], borrowed(k), distances[k]);
            }
        pool.end = static_cast<int>(band.members.size());
        std::replace(pool.places.begin(), pool.places.end(), -1, pool.end - pool.first);
        return band.pools.emplace_back(pool);
      }

      Band &band;
      CutGeometry &geometry;
      const BlockMesh &mesh;
      int dim;
      bool has_diffusion;
      int level;
      Index first;
      const std::vector<Index> &offsets;

      Box known;
      CellArray phases;
      std::map<Index, int> source_numbers;
      std::map<Index, int> fit_numbers;
      std::map<Index, int> pool_numbers;
    };
  } // namespace

  Band::Band(CutGeometry &geometry,
             const ShapeLattice &lattice,
             const BlockId &block,
             const bool has_diffusion)
  {
    BandBuilder(*this, geometry, lattice, block, has_diffusion).build();
  }

  const Band::Cell *Band::find(const Index &index) const
  {
    const auto found =
      std::lower_bound(cells.begin(), cells.end(), index, [](const Cell &cell, const Index &other) {
        return comes_before(cell.index, other);
      });
    return found != cells.end() && found->index == index ? &*found : nullptr;
  }
} // namespace tercet::internal
