#include <tercet/pictures/contours.h>
#include <tercet/pictures/shading.h>
#include <tercet/pictures/streamlines.h>

#include "synthetic_frames.h"

#include <boost/test/unit_test.hpp>

#include <map>

using namespace tercet;
using namespace tercet::internal;

namespace picture_lines
{
  /// Stretched, and with three levels.
  struct Fixture
  {
    Fixture()
    {
      view.pixels = {300, 200};
      mesh.stretched = true;
      mesh.refine = [](const Point &c, const int level) {
        return c[0] + c[1] < (level == 0 ? 0.9 : level == 1 ? 0.3 : 0.);
      };
    }

    Point point_of(const PixelPlace &place) const { return view.point_at(place[0], place[1]); }

    using Piece = std::array<Point, 2>;

    std::vector<Piece> contour(const Frame &frame, const double level) const
    {
      std::vector<Piece> pieces;
      trace_contours(
        DualMesh(Raster(frame, view, alone)), {level}, 1., [&](const auto &from, const auto &to) {
          pieces.push_back({point_of(from), point_of(to)});
        });
      return pieces;
    }

    std::vector<Streamline> streamlines(const Frame &frame) const
    {
      const Raster raster(frame, view, alone);
      return trace_streamlines(
        view, {DualMesh(raster).at_pixels(1.), DualMesh(raster.showing(1)).at_pixels(1.)}, 12.);
    }

    const Communicator alone{MPI_COMM_SELF};
    testing::SyntheticMesh mesh;
    Viewport view;
  };

  double length_of(const std::vector<Fixture::Piece> &pieces)
  {
    double length = 0.;
    for (const auto &[a, b] : pieces)
      length += std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    return length;
  }

  double radius_of(const Point &p)
  {
    return std::hypot(p[0] - 0.45, p[1] - 0.45);
  }
} // namespace picture_lines

BOOST_FIXTURE_TEST_SUITE(picture_lines, Fixture)

BOOST_AUTO_TEST_CASE(contours_of_a_linear_field_are_straight_and_cross_a_whole_window)
{
  view.window = {{{0.1, 0.7}, {0.05, 0.6}}};
  for (const std::array pixels : {std::array{300, 200}, {9, 7}})
    {
      view.pixels = pixels;
      Extent along;
      const std::vector<Piece> pieces = contour(mesh.frame(alone), 0.9);
      for (const Piece &piece : pieces)
        for (const Point &p : piece)
          {
            BOOST_CHECK_SMALL(p[0] + 2. * p[1] - 0.9, 1e-6);
            along.include(p[0]);
          }
      BOOST_TEST((along.least < 0.1 && along.greatest > 0.7));
      BOOST_CHECK_CLOSE(length_of(pieces), std::sqrt(1.25) * along.scale().length(), 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(a_contour_around_a_peak_closes_across_levels)
{
  mesh.cells_per_block = 16;
  mesh.field = [](const Point &p, int) { return radius_of(p); };
  const std::vector<Piece> pieces = contour(mesh.frame(alone), 0.4);
  std::map<Point, int> ends;
  for (const Piece &piece : pieces)
    for (const Point &p : piece)
      ++ends[p];
  for (const auto &[point, count] : ends)
    {
      BOOST_TEST(count == 2);
      BOOST_CHECK_SMALL(radius_of(point) - 0.4, 1e-3);
    }
  BOOST_CHECK_CLOSE(length_of(pieces), 0.8 * M_PI, 0.2);
}

BOOST_AUTO_TEST_CASE(contours_in_a_slice_have_its_axes)
{
  mesh.dimension = 3;
  mesh.field = [](const Point &p, int) { return p[1] + 3. * p[2]; };
  view.directions = {1, 2};
  view.slice_position = 0.3;
  const std::vector<Piece> pieces = contour(mesh.frame(alone), 1.5);
  BOOST_TEST(length_of(pieces) > 0.95);
  for (const Piece &piece : pieces)
    BOOST_CHECK_SMALL(piece[0][1] + 3. * piece[0][2] - 1.5, 1e-6);
}

BOOST_AUTO_TEST_CASE(a_jump_to_nan_and_round_off_on_a_level_have_no_contours)
{
  mesh.field = [](const Point &p, int) { return p[0] < 0.5 ? NAN : p[1]; };
  const std::vector<Piece> pieces = contour(mesh.frame(alone), 0.5);
  // From the centre of the twelfth of the 16 stretched cells to that of the last.
  BOOST_CHECK_CLOSE(length_of(pieces), (1939. - 1163.) / 2048., 1e-4);
  for (const Piece &piece : pieces)
    BOOST_TEST((piece[0][0] > 0.5 && std::abs(piece[0][1] - 0.5) < 1e-6));

  for (const double level : {0., -3.})
    {
      mesh.field = [level](const Point &p, int) { return level + 1e-15 * std::sin(99. * p[0]); };
      BOOST_TEST(contour(mesh.frame(alone), level).empty());
    }
}

BOOST_AUTO_TEST_CASE(contours_do_not_see_the_zeros_in_a_solid_nor_cross_a_thin_wall)
{
  // The wall fills the middle halves of two columns, or those and two more.
  mesh = {};
  mesh.variables = {"u", "fluid"};
  for (const double half : {1. / 32., 3. / 32.})
    {
      mesh.field = [half](const Point &p, const int v) {
        const double share = std::clamp(16. * (std::abs(p[0] - 0.5) - half) + 0.5, 0., 1.);
        return v == 1 ? share : share == 0. ? 0. : p[0] < 0.5 ? 2. : 4.;
      };
      Frame frame = mesh.frame(alone);
      frame.gas_share = 1;
      frame.shape = [half](const Point &p, double) { return std::abs(p[0] - 0.5) - half; };
      BOOST_TEST(contour(frame, 1.).empty());
      BOOST_TEST(contour(frame, 3.).empty());
    }
}

BOOST_AUTO_TEST_CASE(even_levels_cut_a_scale_into_equal_parts)
{
  BOOST_TEST(even_levels({0., 8.}, 3) == std::vector({2., 4., 6.}));
  BOOST_TEST(even_levels({-0.1, 0.2}, 2)[0] == 0.);
  BOOST_CHECK_CLOSE(even_levels({1., 1000., true}, 2)[1], 100., 1e-10);
}

BOOST_AUTO_TEST_CASE(streamlines_of_a_rigid_rotation_are_closed_circles_that_run_with_it)
{
  mesh.variables = {"u", "v"};
  mesh.field = [](const Point &p, const int v) { return v == 0 ? 0.45 - p[1] : p[0] - 0.45; };
  int n_closed = 0;
  for (const Streamline &line : streamlines(mesh.frame(alone)))
    {
      const Point start = point_of(line[0]);
      const Point next = point_of(line[1]);
      if (radius_of(start) > 0.42)
        continue;
      BOOST_TEST((start[0] - 0.45) * (next[1] - start[1]) >
                 (start[1] - 0.45) * (next[0] - start[0]));
      for (const PixelPlace &place : line)
        BOOST_CHECK_SMALL(radius_of(point_of(place)) - radius_of(start), 2e-4);
      n_closed += std::hypot(line[0][0] - line.back()[0], line[0][1] - line.back()[1]) < 1.5;
    }
  BOOST_TEST(n_closed >= 5);
}

BOOST_AUTO_TEST_CASE(streamlines_fill_both_sides_of_a_solid_and_stay_out_of_it_and_of_still_gas)
{
  mesh = {};
  mesh.variables = {"u", "v", "fluid"};
  mesh.field = [](const Point &p, const int v) {
    const double share = std::clamp(16. * (std::abs(p[0] - 0.5) - 0.1) + 0.5, 0., 1.);
    return v == 2 ? share : v == 0 && share > 0. && p[1] < 0.75 ? 1. : 1e-12;
  };
  Frame frame = mesh.frame(alone);
  frame.gas_share = 2;
  frame.shape = [](const Point &p, double) { return std::abs(p[0] - 0.5) - 0.1; };
  std::array<int, 2> counts = {};
  for (const Streamline &line : streamlines(frame))
    {
      const Point start = point_of(line.front());
      const bool is_left = start[0] < 0.5;
      ++counts[is_left ? 0 : 1];
      BOOST_TEST(start[1] < 0.79);
      if (start[1] > 0.75) // Beyond the last centre, a still cell has no flow to follow.
        continue;
      BOOST_CHECK_SMALL(start[0] - (is_left ? 0. : 0.6), 0.005);
      BOOST_CHECK_SMALL(point_of(line.back())[0] - (is_left ? 0.4 : 1.), 0.005);
    }
  // Three quarters of 200 pixels, 12 apart.
  BOOST_TEST((counts[0] >= 12 && counts[0] <= 14 && counts[1] >= 12 && counts[1] <= 14));
}

BOOST_AUTO_TEST_CASE(a_picture_has_its_contour_at_the_value_that_the_legend_gives)
{
  view.pixels = {100, 100};
  mesh.variables = {"a", "b"};
  mesh.field = [](const Point &p, const int v) { return v == 0 ? 0. : p[1]; };
  PictureSettings settings;
  settings.contour_variable = "b";
  settings.contour_values = {0.255};
  const Frame frame = mesh.frame(alone);
  const Shading shading = shade(Raster(frame, view, alone), "a", settings);
  BOOST_TEST(shading.legend == std::vector<std::string>{"contours of b at 0.255"});
  for (int j = 0; j < 100; ++j)
    {
      const Colour colour = shading.image.pixels[100 * j + 50];
      BOOST_TEST((colour == 0U) == (j == 74));
      BOOST_TEST((colour == viridis(0.5)) == (std::abs(j - 74) > 2));
    }
}

BOOST_AUTO_TEST_SUITE_END()
