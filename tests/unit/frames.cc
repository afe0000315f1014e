#include <tercet/base/config.h>
#include <tercet/output/frame_series.h>
#include <tercet/output/vtu.h>

#include "synthetic_frames.h"

#include <boost/test/unit_test.hpp>

using namespace tercet::internal;

namespace frames
{
  struct Fixture : testing::ScratchFolder
  {
    Fixture()
    {
      settings.directory = folder;
      settings.vtu = settings.csv = true;
      settings.picture.width = 400;
    }

    OutputSettings settings;
    testing::SyntheticMesh mesh;
  };

  int count(const std::string &text, const std::string &part)
  {
    int n = 0;
    for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
      ++n;
    return n;
  }

  long count_entries(const std::string &folder)
  {
    return std::distance(std::filesystem::directory_iterator(folder), {});
  }
} // namespace frames

BOOST_FIXTURE_TEST_SUITE(frames, Fixture)

BOOST_AUTO_TEST_CASE(csv_rows_rise_in_x_with_17_digits_and_quoted_names)
{
  mesh.dimension = 1;
  mesh.blocks = {2};
  mesh.cells_per_block = 1;
  mesh.refine = [](const Point &centre, const int level) { return level == 0 && centre[0] > 0.5; };
  mesh.variables = {"u", "a,\"b"};
  mesh.field = [](const Point &p, const int v) { return v == 0 ? 0.1 : -p[0]; };
  FrameSeries(settings, "", world).write(mesh.frame(world));
  BOOST_TEST(read("solution-0000.csv") == "x,dx,level,u,\"a,\"\"b\"\n"
                                          "0.25,0.5,0,0.10000000000000001,-0.25\n"
                                          "0.625,0.25,1,0.10000000000000001,-0.625\n"
                                          "0.875,0.25,1,0.10000000000000001,-0.875\n");
}

BOOST_AUTO_TEST_CASE(csv_and_pictures_do_not_depend_on_the_rank_count)
{
  settings.png = settings.picture.block_outlines = true;
  mesh.stretched = true;
  mesh.refine = [](const Point &centre, const int level) { return level < 2 && centre[0] < 0.3; };
  mesh.field = [](const Point &p, int) { return std::sin(9. * p[0] + 5. * p[1] * p[1] + p[2]); };
  for (const int dimension : {1, 2, 3})
    for (const bool schlieren : {false, true})
      {
        mesh.dimension = dimension;
        mesh.cells_per_block = dimension == 3 ? 2 : 16;
        settings.picture.schlieren = schlieren;
        FrameSeries(settings, "", world).write(mesh.frame(world));
        world.on_root([&] {
          FrameSeries(settings, "", alone, {0.}).write(mesh.frame(alone));
          BOOST_CHECK(read("solution-0000.csv") == read("solution-0001.csv"));
          BOOST_CHECK(read("solution-0000.png") == read("solution-0001.png"));
          BOOST_TEST(exists("solution-0000.png") == bool(TERCET_WITH_CAIRO));
        });
      }
}

BOOST_AUTO_TEST_CASE(ranks_share_a_bounded_number_of_complete_files)
{
  const std::string file = write_vtu(mesh.frame(world), Geometry::cartesian, folder, "a", world, 2);
  BOOST_TEST(file == (world.size() == 1 ? "a.vtu" : "a.pvtu"));
  if (world.size() == 1)
    return;
  BOOST_TEST(count_entries(path("a.pieces")) == 2);
  const std::string both = read("a.pieces/0.vtu") + read("a.pieces/1.vtu");
  BOOST_TEST(count(both, "<Piece ") == world.size());
  BOOST_TEST(count(both, "<VTKFile") == 2);
  BOOST_TEST(count(both, "</VTKFile>\n<?xml") == 1);
}

BOOST_AUTO_TEST_CASE(names_are_escaped_in_xml)
{
  mesh.blocks = {1, 1};
  mesh.variables = {"<a&\"b\">"};
  FrameSeries(settings, "", world).write(mesh.frame(world));
  BOOST_TEST(count(read("solution-0000.vtu"), "Name=\"&lt;a&amp;&quot;b&quot;&gt;\"") == 1);
}

BOOST_AUTO_TEST_CASE(a_resumed_series_keeps_earlier_frames_and_lists_each_time_once)
{
  FrameSeries first(settings, "", world);
  for (const double time : {0., 0.1, 0.2})
    first.write(mesh.frame(world, time));
  const std::string kept = read("solution-0001.csv");
  MPI_Barrier(world.handle());

  world.on_root([&] {
    mesh.field = [](const Point &, int) { return 7.; };
    FrameSeries resumed(settings, "", alone, {0., 0.1});
    BOOST_TEST(count(read("solution.pvd"), "<DataSet") == 2);
    BOOST_TEST(read("frames.csv") == "frame,time\n0,0\n1,0.1\n");
    resumed.write(mesh.frame(alone, 0.25));
    BOOST_TEST(resumed.times() == (std::vector{0., 0.1, 0.25}));
  });
  const std::string list = read("solution.pvd");
  const std::string earlier = world.size() == 1 ? "solution-0001.vtu" : "solution-0001.pvtu";
  BOOST_TEST(count(list, "<DataSet") == 3);
  BOOST_TEST(count(list, "\"0.1\" part=\"0\" file=\"" + earlier) == 1);
  BOOST_TEST(count(list, "\"0.25\" part=\"0\" file=\"solution-0002.vtu") == 1);
  BOOST_CHECK(read("solution-0001.csv") == kept);
  BOOST_TEST(read("frames.csv") == "frame,time\n0,0\n1,0.1\n2,0.25\n");
}

BOOST_AUTO_TEST_CASE(frames_leave_no_descriptor_open)
{
  FrameSeries series(settings, "", world);
  series.write(mesh.frame(world));
  const long before = count_entries("/dev/fd");
  for (int n = 1; n < 10; ++n)
    series.write(mesh.frame(world, n));
  BOOST_TEST(count_entries("/dev/fd") == before);
}

BOOST_AUTO_TEST_CASE(exactly_the_names_written_have_a_frame_number)
{
  settings.png = true;
  FrameSeries(settings, "", world, std::vector<double>(10000)).write(mesh.frame(world));
  for (const auto &entry : std::filesystem::directory_iterator(folder))
    if (entry.path().filename() != "solution.pvd" && entry.path().filename() != "frames.csv")
      BOOST_TEST(frame_number_of(entry.path().filename()).value_or(-1) == 10000);
  BOOST_TEST(frame_number_of("solution-0012.csv.part").value_or(-1) == 12);
  for (const char *name : {"",
                           "solution.pvd",
                           "solution-",
                           "solution-0001",
                           "solution-1.csv",
                           "solution-00001.csv",
                           "solution--001.csv",
                           "solution-0001.csv.bak",
                           "solution-0001.pdf",
                           "my-solution-0001.png",
                           "solution-99999999999.vtu"})
    BOOST_TEST(!frame_number_of(name), name);
}

BOOST_AUTO_TEST_SUITE_END()
