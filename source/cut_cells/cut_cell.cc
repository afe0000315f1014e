#include <tercet/cut_cells/cut_cell.h>
#include <tercet/cut_cells/stencil.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace tercet::internal
{
  namespace
  {
    /// A sum whose bits do not depend on the order of its terms, or on a change of all signs.
    double sorted_sum(std::vector<double> terms)
    {
      std::sort(terms.begin(), terms.end(), [](const double a, const double b) {
        return std::abs(a) < std::abs(b);
      });
      std::array<double, 2> sums = {};
      for (const double term : terms)
        sums[term < 0. ? 0 : 1] += term;
      return sums[0] + sums[1];
    }

    double length_of(const Point &vector)
    {
      return std::sqrt(
        sorted_sum({vector[0] * vector[0], vector[1] * vector[1], vector[2] * vector[2]}));
    }

    struct Vertex
    {
      static constexpr int on_surface = -1;

      Point position;
      /// Its number among the cell's nodes.
      int node;
    };

    struct Simplex
    {
      std::array<Vertex, 4> vertices;
      int n_vertices;
      double size;

      Simplex without(const int k) const
      {
        Simplex facet = *this;
        std::copy(vertices.begin() + k + 1, vertices.end(), facet.vertices.begin() + k);
        --facet.n_vertices;
        return facet;
      }

      /// A facet's area vector. It points away from a vertex that, put first, would give a simplex
      /// of positive orientation.
      Point area() const
      {
        const auto edge = [&](const int k, const int d) {
          return vertices[k].position[d % 3] - vertices[0].position[d % 3];
        };
        if (n_vertices == 2)
          return {edge(1, 1), -edge(1, 0), 0.};
        Point result = {};
        for (int d = 0; d < 3; ++d)
          result[d] = 0.5 * (edge(1, d + 1) * edge(2, d + 2) - edge(1, d + 2) * edge(2, d + 1));
        return result;
      }
    };

    /// Gathers simplices, each weighted by 1 + `width_over_radius` y.
    struct Moments
    {
      /// Returns the mean weight.
      double add(const Simplex &simplex, const double width_over_radius)
      {
        const int n = simplex.n_vertices;
        double weights = 0.;
        Point sum = {};
        Point weighted = {};
        for (int k = 0; k < n; ++k)
          {
            const Point &position = simplex.vertices[k].position;
            const double weight = 1. + width_over_radius * position[1];
            weights += weight;
            for (int d = 0; d < 3; ++d)
              {
                sum[d] += position[d];
                weighted[d] += weight * position[d];
              }
          }
        sizes.push_back(simplex.size * weights / n);
        for (int d = 0; d < 3; ++d)
          firsts[d].push_back(simplex.size * (weighted[d] + weights * sum[d]) / (n * (n + 1)));
        return weights / n;
      }

      CutCell::Part part(const double unit) const
      {
        const double size = sorted_sum(sizes);
        CutCell::Part result = {size / unit};
        for (int d = 0; d < 3 && size > 0.; ++d)
          result.centroid[d] = sorted_sum(firsts[d]) / size;
        return result;
      }

      std::vector<double> sizes;
      std::array<std::vector<double>, 3> firsts;
    };

    struct WallMoments
    {
      void add(Simplex facet, const double sign, const double width_over_radius)
      {
        const Point area = facet.area();
        facet.size = length_of(area);
        const double weight = moments.add(facet, width_over_radius);
        for (int d = 0; d < 3; ++d)
          areas[d].push_back(sign * weight * area[d]);
      }

      CutCell::Wall wall() const
      {
        return {{sorted_sum(areas[0]), sorted_sum(areas[1]), sorted_sum(areas[2])},
                moments.part(1.).centroid};
      }

      Moments moments;
      std::array<std::vector<double>, 3> areas;
    };

    class CellCutter
    {
    public:
      CellCutter(const Shape &shape, const int level, const Index &cell)
        : shape(shape)
        , dim(shape.mesh.dimension())
      {
        const BlockMesh &mesh = shape.mesh;
        if (mesh.radial_direction() >= 0)
          width_over_radius = mesh.widths(level, cell)[1] / mesh.centre(level, cell)[1];
        for_each_index(neighbourhood(dim), [&](const Index &offset) {
          const int node = offset_number(offset);
          for (int d = 0; d < dim; ++d)
            positions[node][d] = node_position(mesh.axis(d), level, 2 * cell[d] + 1 + offset[d]);
        });
        const Box nodes = neighbourhood(dim);
        const int sign = shape.sign_in(positions[offset_number(nodes.begin)],
                                       positions[offset_number(Index{} - nodes.begin)]);
        for_each_index(nodes, [&](const Index &offset) {
          const int node = offset_number(offset);
          is_gas[node] = sign != 0 ? sign > 0 : shape.is_gas(positions[node]);
          n_gas += is_gas[node] ? 1 : 0;
        });
        values.fill(NAN);
      }

      /// If given, result() adds to it. Positions are in widths from the cell's centre.
      std::vector<WallFacet> *facets = nullptr;

      CutCell result()
      {
        if (n_gas == 0)
          return {};
        if (n_gas == neighbourhood(dim).count())
          return whole_cell();

        Index axes = {0, 1, 2};
        int n_simplices = 0;
        do
          for (int corner = 0; corner < 1 << dim; ++corner, ++n_simplices)
            add_simplex(axes, child_offset(corner));
        while (std::next_permutation(axes.begin(), axes.begin() + dim));

        CutCell cell = {ShapeLattice::Phase::mixed, gas.part(n_simplices), {}, {all_walls.wall()}};
        std::vector<CutCell::Wall> walls;
        std::vector<double> sizes;
        for (int side = 0; side < 2 * dim; ++side)
          {
            cell.faces[side] = faces[side].part(n_simplices / (2. * dim));
            walls.push_back(walls_by_side[side].wall());
            sizes.push_back(length_of(walls.back().area));
          }

        // At a corner the parts of the wall point different ways, and their vector sum falls below
        // this share of their total area. Each part then gets a pressure of its own.
        constexpr double least_flatness = 0.9;
        if (length_of(cell.walls[0].area) < least_flatness * sorted_sum(sizes))
          cell.walls = walls;
        return cell;
      }

    private:
      CutCell whole_cell() const
      {
        CutCell cell = {ShapeLattice::Phase::gas, {1., {0., width_over_radius / 12., 0.}}, {}, {}};
        for (int side = 0; side < 2 * dim; ++side)
          {
            CutCell::Part &face = cell.faces[side] = cell.gas;
            face.centroid[side / 2] = side % 2 - 0.5;
            if (side / 2 == 1)
              face.size = 1. + width_over_radius * face.centroid[1];
          }
        return cell;
      }

      /// Adds the simplex whose edges lead from the centre to a corner, along the axes in this
      /// order.
      void add_simplex(const Index &axes, const Index &corner)
      {
        Simplex simplex = {{{{{}, offset_number({})}}}, dim + 1, 1.};
        Index offset = {};
        double orientation = 1.;
        for (int k = 0; k < dim; ++k)
          {
            offset[axes[k]] = 2 * corner[axes[k]] - 1;
            simplex.vertices[k + 1] = {{0.5 * offset[0], 0.5 * offset[1], 0.5 * offset[2]},
                                       offset_number(offset)};
            orientation *= offset[axes[k]];
            for (int earlier = 0; earlier < k; ++earlier)
              orientation *= axes[earlier] > axes[k] ? -1. : 1.;
          }

        const int side = 2 * axes[0] + corner[axes[0]];
        clip(simplex.without(0),
             [&](const Simplex &part) { faces[side].add(part, width_over_radius); });
        clip(simplex, [&](const Simplex &part) {
          gas.add(part, width_over_radius);
          const auto is_node = [](const Vertex &vertex) { return vertex.node >= 0; };
          const auto *first = part.vertices.data();
          if (std::count_if(first, first + dim + 1, is_node) > 1)
            return;
          const auto k = static_cast<int>(std::find_if(first, first + dim + 1, is_node) - first);
          const double sign = k % 2 == 0 ? orientation : -orientation;
          const Simplex facet = part.without(k);
          for (WallMoments *walls : {&all_walls, &walls_by_side[side]})
            walls->add(facet, sign, width_over_radius);
          if (facets != nullptr && facet.area() != Point{})
            facets->push_back({{facet.vertices[sign > 0. ? 1 : 0].position,
                                facet.vertices[sign > 0. ? 0 : 1].position,
                                facet.vertices[dim - 1].position},
                               side});
        });
      }

      double value_at(const int node)
      {
        if (std::isnan(values[node]))
          values[node] = shape(positions[node]);
        return values[node];
      }

      /// Splits edges from the gas into the solid until none is left, and visits the parts in the
      /// gas. They keep the orientation.
      template <typename Visitor>
      void clip(const Simplex &simplex, const Visitor &visit)
      {
        std::array<int, 2> first = {-1, -1}; // In the solid, and in the gas.
        for (int k = simplex.n_vertices - 1; k >= 0; --k)
          if (const int node = simplex.vertices[k].node; node != Vertex::on_surface)
            first[is_gas[node] ? 1 : 0] = k;
        if (first[1] < 0)
          return;
        if (first[0] < 0)
          return visit(simplex);

        const Vertex &from = simplex.vertices[first[1]];
        const Vertex &to = simplex.vertices[first[0]];
        const auto [known, is_new] = crossings.try_emplace(27 * from.node + to.node);
        double &share = known->second;
        if (is_new)
          share = shape.crossing(
            positions[from.node], positions[to.node], {value_at(from.node), value_at(to.node)});

        Vertex between = {{}, Vertex::on_surface};
        for (int d = 0; d < dim; ++d)
          between.position[d] = from.position[d] + share * (to.position[d] - from.position[d]);
        for (int end = 0; end < 2; ++end)
          {
            Simplex part = simplex;
            part.vertices[first[end]] = between;
            part.size *= end == 0 ? share : 1. - share;
            clip(part, visit);
          }
      }

      const Shape &shape;
      int dim;
      /// The cell's width over its radius, if there is one.
      double width_over_radius = 0.;
      std::array<Point, 27> positions = {};
      std::array<bool, 27> is_gas = {};
      std::array<double, 27> values = {};
      int n_gas = 0;
      std::map<int, double> crossings;

      Moments gas;
      std::array<Moments, 6> faces;
      WallMoments all_walls;
      std::array<WallMoments, 6> walls_by_side;
    };
  } // namespace

  CutCell cut_cell(const Shape &shape, const int level, const Index &cell)
  {
    return CellCutter(shape, level, cell).result();
  }

  std::vector<WallFacet> wall_facets(const Shape &shape, const int level, const Index &cell)
  {
    std::vector<WallFacet> facets;
    CellCutter cutter(shape, level, cell);
    cutter.facets = &facets;
    cutter.result();
    const Point centre = shape.mesh.centre(level, cell);
    const Point widths = shape.mesh.widths(level, cell);
    for (WallFacet &facet : facets)
      for (Point &corner : facet.corners)
        for (int d = 0; d < 3; ++d)
          corner[d] = centre[d] + corner[d] * widths[d];
    return facets;
  }
} // namespace tercet::internal
