#include <tercet/base/errors.h>
#include <tercet/pictures/magnified.h>
#include <tercet/pictures/profile.h>
#include <tercet/pictures/shading.h>
#include <tercet/pictures/subject.h>

#include "synthetic_frames.h"

#include <boost/test/unit_test.hpp>

#include <algorithm>

using namespace tercet;
using namespace tercet::internal;

namespace pictures
{
  struct Fixture
  {
    Fixture() { view.pixels = {64, 64}; }

    Shading shading() const
    {
      const Frame frame = mesh.frame(alone);
      return shade(Raster(frame, view, alone), "u", settings);
    }

    std::vector<Panel> panels() const { return profile_panels(mesh.frame(alone), settings, alone); }

    const Communicator alone{MPI_COMM_SELF};
    testing::SyntheticMesh mesh;
    PictureSettings settings;
    Viewport view;
  };

  /// Counts from the lower left corner, as coordinates do.
  Colour at(const Image &image, const int i, const int j)
  {
    return image.pixels[(image.height - 1 - j) * image.width + i];
  }

  long count(const Image &image, const Colour colour)
  {
    return std::count(image.pixels.begin(), image.pixels.end(), colour);
  }
} // namespace pictures

BOOST_FIXTURE_TEST_SUITE(pictures, Fixture)

BOOST_AUTO_TEST_CASE(stretched_cells_are_drawn_where_they_lie)
{
  // The middle face is at 5/16 of the way, on pixel 20.
  mesh.stretched = true;
  mesh.field = [](const Point &p, int) { return p[0] < 5. / 16. && p[1] < 5. / 16.; };
  const Image image = shading().image;
  BOOST_TEST(count(image, 0xfde725) == 20 * 20);
  BOOST_TEST(count(image, 0x440154) == 64 * 64 - 20 * 20);
  BOOST_TEST(at(image, 19, 19) == 0xfde725U);
}

BOOST_AUTO_TEST_CASE(cells_smaller_than_pixels_are_averaged)
{
  view.pixels = {4, 4};
  mesh.field = [](const Point &p, int) { return static_cast<int>(16. * p[0]) % 2; };
  BOOST_TEST(count(shading().image, mix(viridis(0.), viridis(1.), 0.5)) == 16);
}

BOOST_AUTO_TEST_CASE(the_scale_spans_the_cells_in_window_and_slice)
{
  // The field is x + 2y + 4z, and cells are 1/16 wide.
  mesh.dimension = 3;
  view.directions = {0, 2};
  view.window = {{{0.25, 0.5}, {0.5, 1.}}};
  for (const auto &[position, y] : {std::pair(0., 1.), {0.5, 17.}, {0.49, 15.}, {1., 31.}})
    {
      view.slice_position = position;
      const Scale scale = shading().scale;
      BOOST_TEST(scale.lower == (9. + 2. * y + 4. * 17.) / 32.);
      BOOST_TEST(scale.upper == (15. + 2. * y + 4. * 31.) / 32.);
    }
}

BOOST_AUTO_TEST_CASE(values_beyond_the_range_or_off_the_scale_are_reported)
{
  settings.log_scale = true;
  settings.range = {1., 100.};
  mesh.field = [](const Point &p, int) { return p[0] < 0.25 ? 0. : (p[0] < 0.5 ? 1e3 : 10.01); };
  const Shading result = shading();
  BOOST_TEST(count(result.image, colours::off_scale) == 16 * 64);
  BOOST_TEST(count(result.image, viridis(1.)) == 16 * 64);
  BOOST_TEST(count(result.image, viridis(0.5)) == 32 * 64);
  BOOST_TEST(result.extent.off_scale);
  BOOST_TEST(result.extent.greatest == 1e3);
}

BOOST_AUTO_TEST_CASE(schlieren_of_a_linear_field_has_no_seams_or_stripes)
{
  settings.schlieren = mesh.stretched = true;
  mesh.refine = [](const Point &c, const int level) { return level < 3 && c[0] + c[1] < 0.5; };
  for (const std::array pixels : {std::array{23, 31}, {150, 101}, {500, 500}})
    {
      view.pixels = pixels;
      const Extent gradient = shading().extent;
      BOOST_CHECK_CLOSE(gradient.least, std::sqrt(5.), 0.1);
      BOOST_CHECK_CLOSE(gradient.greatest, std::sqrt(5.), 0.1);
    }
}

BOOST_AUTO_TEST_CASE(schlieren_shows_a_jump_on_a_block_edge_in_the_two_cells_beside_it)
{
  settings.schlieren = true;
  mesh.field = [](const Point &p, int) { return p[0] < 0.5; };
  const Shading result = shading();
  BOOST_CHECK_CLOSE(result.extent.greatest, 8., 1e-3);
  BOOST_TEST(count(result.image, 0x000000) == 8 * 64);
  BOOST_TEST(count(result.image, 0xffffff) == 56 * 64);
}

BOOST_AUTO_TEST_CASE(outlines_lie_on_the_edges_of_blocks)
{
  settings.block_outlines = true;
  mesh.field = [](const Point &, int) { return 0.; };
  const Image image = shading().image;
  for (int i = 0; i < 64; ++i)
    BOOST_TEST((at(image, i, 8) != viridis(0.5)) == (i % 16 == 0));
}

BOOST_AUTO_TEST_CASE(outlines_have_one_colour_on_low_and_high_values)
{
  mesh.field = [](const Point &p, int) { return p[1] < 0.5; };
  const Image plain = shading().image;
  settings.block_outlines = true;
  const Image outlined = shading().image;
  for (const int j : {8, 56})
    BOOST_TEST(channel(at(outlined, 16, j), 2) > channel(at(plain, 16, j), 2) + 50);
}

BOOST_AUTO_TEST_CASE(a_signed_field_has_the_middle_colour_at_zero)
{
  mesh.field = [](const Point &p, int) { return p[0] < 0.25 ? -1. : p[0] < 0.5 ? 0. : 4.; };
  Frame frame = mesh.frame(alone);
  frame.n_fields = 1;
  for (const std::vector<double> &range : {std::vector<double>(), {-2., 4.}})
    {
      settings.range = range;
      const Shading result = shade(Raster(frame, view, alone), "u", settings);
      BOOST_TEST(result.scale.lower == (range.empty() ? -4. : -2.));
      BOOST_TEST(at(result.image, 8, 8) == blue_to_red(0.375));
      BOOST_TEST(at(result.image, 24, 8) == blue_to_red(0.5));
      BOOST_TEST(at(result.image, 56, 8) == blue_to_red(1.));
    }
}

BOOST_AUTO_TEST_CASE(a_field_that_undershoots_slightly_keeps_its_colours_and_its_range)
{
  for (const double sign : {1., -1.})
    {
      mesh.field = [sign](const Point &p, int) { return sign * (p[0] < 0.5 ? -0.03 : 1.); };
      Frame frame = mesh.frame(alone);
      frame.n_fields = 1;
      const Shading result = shade(Raster(frame, view, alone), "u", settings);
      BOOST_TEST(result.scale.length() == 1.03);
      BOOST_TEST(count(result.image, viridis(0.)) == 32 * 64);
    }
}

BOOST_AUTO_TEST_CASE(cells_with_nan_are_neutral_and_change_neither_range_nor_schlieren)
{
  mesh.field = [](const Point &p, int) { return p[0] < 0.25 ? NAN : 5. + p[0]; };
  const Shading result = shading();
  BOOST_TEST(count(result.image, colours::no_value) == 16 * 64);
  BOOST_TEST(result.scale.lower == 5. + 9. / 32.);
  BOOST_TEST((result.extent.has_gaps && !result.extent.off_scale));

  settings.schlieren = true;
  BOOST_TEST(count(shading().image, colours::no_value) == 16 * 64);
  BOOST_CHECK_CLOSE(shading().extent.greatest, 1., 0.01);
}

BOOST_AUTO_TEST_CASE(nan_breaks_a_profile_and_hides_no_value_beside_it)
{
  mesh.dimension = 1;
  mesh.cells_per_block = 25000;
  mesh.field = [](const Point &p, int) { return std::abs(p[0] - 0.5) < 0.1001 ? NAN : p[0]; };
  const Curve curve = panels().at(0).curves.at(0);
  std::vector<double> shores;
  for (std::size_t i = 1; i < curve.y.size(); ++i)
    if (std::isnan(curve.y[i - 1]) != std::isnan(curve.y[i]))
      shores.push_back(std::fmin(curve.y[i - 1], curve.y[i]));
  BOOST_REQUIRE_EQUAL(shores.size(), 2U);
  BOOST_CHECK_SMALL(shores[0] - 0.3999, 1e-5);
  BOOST_CHECK_SMALL(shores[1] - 0.6001, 1e-5);
}

BOOST_AUTO_TEST_CASE(faint_curves_get_panels_in_which_they_can_be_read)
{
  Panel panel{"t", "p"};
  for (const auto &[label, rest, peak] : {std::tuple("strong", 1., 100.),
                                          {"fair", 1., 30.},
                                          {"faint", 1., 1.5},
                                          {"still", 1., 1. + 1e-14},
                                          {"alike", 1., 1.2},
                                          {"higher", 50., 50.3},
                                          {"fainter", 1., 1.001}})
    panel.curves.push_back({label, {0., 1., 2.}, {rest, peak, NAN}});
  std::string groups;
  for (const Panel &closer : magnified_panels(panel))
    {
      for (const Curve &curve : closer.curves)
        groups += curve.label + " ";
      groups += "| ";
    }
  BOOST_TEST(groups == "faint alike | higher | fainter | ");
}

BOOST_AUTO_TEST_CASE(a_profile_of_few_cells_has_each_at_its_centre)
{
  mesh.dimension = 1;
  mesh.variables = {"a", "b"};
  const std::vector<Panel> both = panels();
  BOOST_REQUIRE_EQUAL(both.size(), 2U);
  const Curve &curve = both[1].curves.at(0);
  BOOST_CHECK(curve.style == Curve::Style::line_and_markers);
  BOOST_REQUIRE_EQUAL(curve.x.size(), 16U);
  for (int i = 0; i < 16; ++i)
    {
      BOOST_TEST(curve.x[i] == (i + 0.5) / 16.);
      BOOST_TEST(curve.y[i] == curve.x[i] + 1.);
    }
}

BOOST_AUTO_TEST_CASE(a_profile_of_many_cells_is_short_and_keeps_a_spike)
{
  mesh.dimension = 1;
  mesh.cells_per_block = 25000;
  mesh.field = [](const Point &p, int) { return p[0] > 0.33331 && p[0] < 0.33332 ? 9. : 1.; };
  const Curve curve = panels().at(0).curves.at(0);
  BOOST_TEST(curve.x.size() <= 2U * settings.width);
  BOOST_TEST(std::is_sorted(curve.x.begin(), curve.x.end()));
  BOOST_TEST(std::count(curve.y.begin(), curve.y.end(), 9.) == 1);
}

BOOST_AUTO_TEST_CASE(a_selection_of_nothing_is_refused)
{
  mesh.dimension = 3;
  const Frame frame = mesh.frame(alone);
  settings.window = {1., 2., 0., 1.};
  settings.slice_position = -0.1;
  BOOST_CHECK_THROW(window_along(frame, settings, 0, 0), RunError);
  BOOST_CHECK_THROW(slice_position(frame, settings), RunError);
  BOOST_CHECK_THROW(variable_index(frame, "rho"), RunError);
}

BOOST_AUTO_TEST_SUITE_END()
