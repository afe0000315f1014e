#include <tercet/cut_cells/cut_geometry.h>
#include <tercet/cut_cells/least_squares.h>

#include "box_settings.h"
#include "random_numbers.h"

#include <boost/test/unit_test.hpp>

#include <map>

using namespace tercet;
using namespace tercet::internal;

namespace cut_cells
{
  using ShapeFunction = std::function<double(const Point &)>;

  /// A solid in a closed unit box.
  struct Body
  {
    Body(const int dimension,
         const int cells,
         const ShapeFunction &function,
         const Geometry coordinates = Geometry::cartesian)
      : settings(settings_of(dimension, cells, function, coordinates))
      , mesh(settings, Communicator(MPI_COMM_SELF))
      , shape(settings, mesh)
      , geometry(shape)
      , all(box_of({cells, cells, dimension == 3 ? cells : 1}))
    {}

    static Settings settings_of(const int dimension,
                                const int cells,
                                const ShapeFunction &function,
                                const Geometry coordinates)
    {
      Settings result = box_settings("euler", dimension, cells);
      for (int side = 0; side < 2 * dimension; ++side)
        result.boundaries[side].kind = BoundaryKind::wall;
      result.mesh.geometry = coordinates;
      result.solid.shape = [function](const Point &x, double) { return function(x); };
      return result;
    }

    double gas_volume()
    {
      double sum = 0.;
      for_each_index(all, [&](const Index &cell) {
        sum += geometry.cell(0, cell).gas.size * mesh.volume(0, cell);
      });
      return sum;
    }

    Settings settings;
    BlockMesh mesh;
    Shape shape;
    CutGeometry geometry;
    Box all;
  };

  /// The gas lies where `normal` . x < `level`. The plane passes near the middle of the box.
  struct Plane
  {
    Plane(const int dimension, RandomNumbers &random)
      : dimension(dimension)
    {
      for (int d = 0; d < dimension; ++d)
        {
          normal[d] = random.between(0.1, 1.) * (random.between(-1., 1.) < 0. ? -1. : 1.);
          level += normal[d] * random.between(0.4, 0.6);
        }
    }

    double operator()(const Point &x) const { return level - dot_product(normal, x); }

    /// The gas's share of a cube: the simplices at its corners, with alternating signs.
    double share_of_cube(const Point &centre, const double width) const
    {
      double sum = 0.;
      for (int corner = 0; corner < 1 << dimension; ++corner)
        {
          Point x = centre;
          double factor = 1.;
          for (int d = 0; d < dimension; ++d)
            {
              const double side = (corner >> d) % 2 == 0 ? -1. : 1.;
              x[d] += 0.5 * side * width;
              factor *= -side / ((d + 1) * normal[d] * width);
            }
          sum += factor * std::pow(std::max((*this)(x), 0.), dimension);
        }
      return sum;
    }

    int dimension;
    Point normal = {};
    double level = 0.;
  };

  /// A ball that is not centred on a node or a cell.
  ShapeFunction ball(const int dimension, const double radius)
  {
    return [=](const Point &x) {
      return std::hypot(x[0] - 0.52, x[1] - 0.47, dimension == 3 ? x[2] - 0.51 : 0.) - radius;
    };
  }

  /// A cell's own gas and what it borrows, in whole cells.
  double pooled_volume(CutGeometry &geometry, const Index &cell)
  {
    const std::vector<double> &loans = geometry.pool(0, cell).loans;
    double volume = geometry.cell(0, cell).gas.size;
    for (std::size_t k = 0; k < loans.size(); ++k)
      volume +=
        loans[k] * geometry.cell(0, cell + stencil_offsets(geometry.mesh.dimension())[k]).gas.size;
    return volume;
  }
} // namespace cut_cells

BOOST_AUTO_TEST_SUITE(cut_cells)

BOOST_AUTO_TEST_CASE(a_plane_leaves_each_cell_its_exact_volume)
{
  RandomNumbers random(1);
  for (const int dim : {2, 2, 2, 2, 3, 3})
    {
      const Plane plane(dim, random);
      Body body(dim, 4, plane);
      for_each_index(body.all, [&](const Index &cell) {
        BOOST_REQUIRE_SMALL(body.geometry.cell(0, cell).gas.size -
                              plane.share_of_cube(body.mesh.centre(0, cell), 0.25),
                            1e-10);
      });
    }
}

BOOST_AUTO_TEST_CASE(a_cut_off_corner_has_the_centroids_of_a_simplex)
{
  for (const int dim : {2, 3})
    {
      // In widths of the first cell, the gas has these legs along the axes.
      const Point legs = {0.3, 0.8, 0.6};
      Body body(dim, 4, [&](const Point &x) {
        return 0.25 - x[0] / legs[0] - x[1] / legs[1] - (dim == 3 ? x[2] / legs[2] : 0.);
      });
      const CutCell &cut = body.geometry.cell(0, {});
      const double volume = legs[0] * legs[1] * (dim == 3 ? legs[2] / 6. : 0.5);
      BOOST_REQUIRE_EQUAL(cut.walls.size(), 1);
      for (int d = 0; d < dim; ++d)
        {
          BOOST_CHECK_SMALL(cut.gas.centroid[d] - (legs[d] / (dim + 1) - 0.5), 1e-12);
          BOOST_CHECK_SMALL(cut.walls[0].centroid[d] - (legs[d] / dim - 0.5), 1e-12);
          BOOST_CHECK_SMALL(cut.walls[0].area[d] - dim * volume / legs[d], 1e-12);
          BOOST_CHECK_SMALL(cut.faces[2 * d].size - dim * volume / legs[d], 1e-12);
          BOOST_CHECK_EQUAL(cut.faces[2 * d + 1].size, 0.);
        }
    }
}

BOOST_AUTO_TEST_CASE(faces_and_walls_close_each_cell_and_neighbours_agree_on_their_face)
{
  for (const int dim : {2, 3})
    {
      Body body(dim, dim == 2 ? 12 : 5, ball(dim, 0.31));
      for_each_index(body.all, [&](const Index &cell) {
        const CutCell &cut = body.geometry.cell(0, cell);
        for (int d = 0; d < dim; ++d)
          {
            double outwards = cut.faces[2 * d + 1].size - cut.faces[2 * d].size;
            for (const CutCell::Wall &wall : cut.walls)
              outwards += wall.area[d];
            BOOST_REQUIRE_SMALL(outwards, 1e-14);
            if (cell[d] > 0)
              BOOST_REQUIRE_EQUAL(cut.faces[2 * d].size,
                                  body.geometry.cell(0, moved(cell, d, -1)).faces[2 * d + 1].size);
          }
      });
    }
}

BOOST_AUTO_TEST_CASE(a_balls_volume_converges_at_second_order)
{
  const double radius = 0.31;
  for (const int dim : {2, 3})
    {
      const double volume = (dim == 2 ? 1. : 4. / 3.) * M_PI * std::pow(radius, dim);
      const auto error = [&](const int cells) {
        return Body(dim, cells, ball(dim, radius)).gas_volume() - (1. - volume);
      };
      const int cells = dim == 2 ? 16 : 8;
      BOOST_CHECK_CLOSE_FRACTION(std::log2(error(cells) / error(2 * cells)), 2., 0.1);
    }
}

BOOST_AUTO_TEST_CASE(a_cone_about_the_axis_has_its_exact_volume)
{
  Body body(
    2, 8, [](const Point &x) { return x[1] - 0.7 * (x[0] - 0.1); }, Geometry::cylindrical);
  BOOST_CHECK_CLOSE_FRACTION(body.gas_volume(), M_PI * (1. - 0.63 * 0.63 * 0.9 / 3.), 1e-12);
}

BOOST_AUTO_TEST_CASE(pools_are_large_enough_for_a_full_step_and_no_cell_lends_more_than_it_has)
{
  RandomNumbers random(2);
  for (const int dim : {2, 2, 2, 2, 3})
    {
      Body body(dim, dim == 2 ? 16 : 8, ball(dim, random.between(0.2, 0.3)));
      std::map<Index, double> lent;
      for_each_index(body.all, [&](const Index &cell) {
        const CutCell &cut = body.geometry.cell(0, cell);
        const std::vector<double> &loans = body.geometry.pool(0, cell).loans;
        BOOST_REQUIRE(loans.empty() || !(cut.is_whole() || cut.is_solid()));
        for (std::size_t k = 0; k < loans.size(); ++k)
          {
            BOOST_REQUIRE_GE(loans[k], 0.);
            BOOST_REQUIRE_LE(lent[cell + stencil_offsets(dim)[k]] += loans[k], 1. + 1e-14);
          }

        // In a step at a Courant number of 1/2, no face lets out more than the pool holds.
        for (const CutCell::Part &face : cut.faces)
          BOOST_REQUIRE_GE(pooled_volume(body.geometry, cell), 0.5 * face.size);
      });
      BOOST_CHECK(!lent.empty());
    }
}

BOOST_AUTO_TEST_CASE(a_sliver_on_a_level_floor_borrows_only_from_the_cell_above)
{
  for (const double share : {1e-9, 0.01, 0.4})
    {
      Body body(2, 8, [&](const Point &x) { return x[1] - (3. - share) / 8.; });
      const Index cell = {4, 2, 0};
      const std::vector<double> &loans = body.geometry.pool(0, cell).loans;
      BOOST_CHECK_CLOSE_FRACTION(body.geometry.cell(0, cell).gas.size, share, 1e-5);
      BOOST_REQUIRE_EQUAL(loans.size(), 8);
      for (std::size_t k = 0; k < loans.size(); ++k)
        BOOST_CHECK_EQUAL(loans[k] > 0., (stencil_offsets(2)[k] == Index{0, 1, 0}));
    }
}

BOOST_AUTO_TEST_CASE(no_pool_reaches_through_a_thin_plate)
{
  // The plate covers the faces between rows 3 and 4, and leaves gas in both.
  Body body(2, 8, [](const Point &x) { return std::abs(8. * x[1] - 4.1) - 0.3; });
  for (const int row : {3, 4})
    {
      const std::vector<double> &loans = body.geometry.pool(0, {4, row, 0}).loans;
      BOOST_REQUIRE_EQUAL(loans.size(), 8);
      for (std::size_t k = 0; k < loans.size(); ++k)
        if (stencil_offsets(2)[k][1] == (row == 3 ? 1 : -1))
          {
            BOOST_CHECK_EQUAL(body.geometry.links(0, {4, row, 0})[k], 0.);
            BOOST_CHECK_EQUAL(loans[k], 0.);
          }
    }
}

BOOST_AUTO_TEST_CASE(least_squares_find_the_slopes_of_a_linear_field)
{
  RandomNumbers random(3);
  for (const int dim : {2, 3})
    {
      std::vector<Point> distances;
      std::vector<double> weights;
      for (const Index &offset : stencil_offsets(dim))
        {
          Point &distance = distances.emplace_back();
          for (int d = 0; d < dim; ++d)
            distance[d] = offset[d] + random.between(-0.3, 0.3);
          weights.push_back(offset[1] < 0 ? 0. : random.between(0.2, 1.));
        }

      const Point slopes = {1.5, -2., 0.7};
      const std::vector<Point> fit = slope_weights(dim, distances, weights);
      for (int d = 0; d < dim; ++d)
        {
          double found = 0.;
          for (std::size_t k = 0; k < fit.size(); ++k)
            found += fit[k][d] * dot_product(slopes, distances[k]);
          BOOST_CHECK_CLOSE_FRACTION(found, slopes[d], 1e-13);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
