#include <tercet/pictures/profile.h>
#include <tercet/pictures/shading.h>

#include "synthetic_frames.h"

#include <boost/test/unit_test.hpp>

using namespace tercet;
using namespace tercet::internal;

namespace water_pictures
{
  /// A lake at the height 1 on the left half. On the right is a ridge, with a film on it, whose
  /// nearer side the water has reached before.
  struct Fixture
  {
    Fixture()
    {
      view.pixels = {64, 64};
      mesh.variables = {"h", "u", "v", "bed", "surface", "deepest", "arrival"};
      mesh.field = [](const Point &p, const int v) {
        const double bed = 1.5 - 2. * std::abs(p[0] - 0.75);
        const double h = p[0] < 0.5 ? 1. - bed : 1e-10;
        const bool was_wet = p[0] < 0.75;
        return std::array{h, 0., 0., bed, bed + h, was_wet ? 1. : h, was_wet ? 0. : NAN}[v];
      };
      output.maxima = {{"deepest", {}}};
      output.arrivals = {{"arrival", {}}};
    }

    Frame frame() const
    {
      Frame result = mesh.frame(alone);
      result.bed = 3;
      result.surface = 4;
      result.n_fields = 2;
      return result;
    }

    Shading shading(const int variable)
    {
      const Frame water = frame();
      view.variable = variable;
      view.shoreline = find_shoreline(water, output, alone);
      return shade(Raster(water, view, alone), mesh.variables[variable], output.picture);
    }

    const Communicator alone{MPI_COMM_SELF};
    testing::SyntheticMesh mesh;
    OutputSettings output;
    Viewport view;
  };

  Colour in_column(const Shading &shading, const int i)
  {
    return shading.image.pixels[32 * 64 + i];
  }

  bool is_earth(const Colour colour)
  {
    return channel(colour, 0) > channel(colour, 1) && channel(colour, 1) > channel(colour, 2);
  }
} // namespace water_pictures

BOOST_FIXTURE_TEST_SUITE(water_pictures, Fixture)

BOOST_AUTO_TEST_CASE(water_is_blue_by_its_depth_and_land_is_lit_from_the_left)
{
  const Shading depth = shading(0);
  BOOST_TEST(depth.scale.lower == 1. / 16.);
  BOOST_TEST(in_column(depth, 0) == blues(1.));
  BOOST_TEST(in_column(depth, 31) == blues(0.));
  for (int i = 32; i < 64; ++i)
    BOOST_TEST(is_earth(in_column(depth, i)));
  BOOST_TEST(channel(in_column(depth, 38), 0) > channel(in_column(depth, 57), 0) + 30);
}

BOOST_AUTO_TEST_CASE(the_surface_ranges_over_the_water_and_the_bed_over_everything)
{
  const Extent surface = shading(4).extent;
  BOOST_TEST((surface.least == 1. && surface.greatest == 1.));
  const Shading bed = shading(3);
  BOOST_TEST(bed.extent.greatest == 1.5 - 1. / 16.);
  BOOST_TEST(in_column(bed, 47) == viridis(1.));
}

BOOST_AUTO_TEST_CASE(a_record_shows_on_the_land_that_the_water_has_left)
{
  for (const int record : {5, 6})
    {
      const Shading result = shading(record);
      BOOST_TEST(in_column(result, 47) == in_column(result, 0));
      BOOST_TEST(is_earth(in_column(result, 48)));
      BOOST_TEST(!result.extent.has_gaps);
    }
}

BOOST_AUTO_TEST_CASE(a_frame_without_water_is_all_land)
{
  mesh.field = [](const Point &, const int v) { return v == 0 ? 1e-10 : 0.; };
  const Shading result = shading(0);
  BOOST_TEST(result.is_blank);
  BOOST_TEST(result.image.pixels == std::vector<Colour>(64 * 64, earth(0.5)));
}

BOOST_AUTO_TEST_CASE(a_profile_starts_with_level_water_on_the_ground)
{
  mesh.dimension = 1;
  const std::vector<Panel> panels = profile_panels(frame(), output.picture, alone);
  BOOST_REQUIRE_EQUAL(panels[0].areas.size(), 2U);
  const FilledArea &water = panels[0].areas[0];
  const FilledArea &ground = panels[0].areas[1];
  BOOST_TEST(water.y == std::vector(water.y.size(), 1.));
  BOOST_TEST((water.x.front() == 0. && water.x.back() == 17. / 32.));
  BOOST_TEST((ground.x.front() == 0. && ground.x.back() == 1.));
  BOOST_TEST(ground.y[1] == 1. / 16.);
  BOOST_TEST(panels[1].y_label == "h");

  const Panel &surface = panels[4];
  BOOST_TEST(surface.y_label == "surface");
  const Curve &curve = surface.curves[0];
  for (std::size_t i = 0; i < curve.x.size(); ++i)
    BOOST_TEST(std::isnan(curve.y[i]) == (curve.x[i] > 0.5));
}

BOOST_AUTO_TEST_SUITE_END()
