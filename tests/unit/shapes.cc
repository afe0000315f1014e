#include <tercet/base/errors.h>
#include <tercet/formulas/formula_tree.h>
#include <tercet/formulas/scope.h>
#include <tercet/numerics/vectors.h>
#include <tercet/shapes/signed_distance.h>

#include "random_numbers.h"

#include <boost/test/unit_test.hpp>

#include <cstring>
#include <functional>
#include <sstream>

using namespace tercet;
using namespace tercet::internal;

namespace shapes
{
  using Triangles = std::vector<std::array<Point, 3>>;
  using Exact = std::function<double(const Point &)>;

  Triangles cuboid(const Point &lower, const Point &upper)
  {
    Triangles result;
    for (int d = 0; d < 3; ++d)
      for (int end = 0; end < 2; ++end)
        {
          std::array<Point, 4> quad = {};
          for (int k = 0; k < 4; ++k)
            {
              quad[k][d] = (end == 0 ? lower : upper)[d];
              quad[k][(d + 2 - end) % 3] = (k == 1 || k == 2 ? upper : lower)[(d + 2 - end) % 3];
              quad[k][(d + 1 + end) % 3] = (k >= 2 ? upper : lower)[(d + 1 + end) % 3];
            }
          result.push_back({quad[0], quad[1], quad[2]});
          result.push_back({quad[0], quad[2], quad[3]});
        }
    return result;
  }

  double distance_to_cuboid(const Point &point, const Point &lower, const Point &upper)
  {
    Point beyond = {};
    double deepest = -HUGE_VAL;
    for (int d = 0; d < 3; ++d)
      {
        deepest = std::max({deepest, lower[d] - point[d], point[d] - upper[d]});
        beyond[d] = std::max({0., lower[d] - point[d], point[d] - upper[d]});
      }
    return deepest > 0. ? norm_of(beyond) : deepest;
  }

  const Triangles cube = cuboid({}, {1., 1., 1.});

  double distance_to_cube(const Point &point)
  {
    return distance_to_cuboid(point, {}, {1., 1., 1.});
  }

  Triangles joined(Triangles a, const Triangles &b)
  {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  }

  std::string ascii_stl(const Triangles &triangles, const std::string &line_end = "\n")
  {
    std::ostringstream text;
    text.precision(9);
    text << "solid a vertex" << line_end;
    for (const auto &corners : triangles)
      {
        text << " Facet normal nan 0 0" << line_end << "  outer loop" << line_end;
        for (const Point &corner : corners)
          text << "\tVERTEX " << corner[0] << ' ' << corner[1] << "  " << corner[2] << line_end;
        text << "  EndLoop" << line_end << " endfacet" << line_end;
      }
    return text.str() + "endsolid";
  }

  std::string binary_stl(const Triangles &triangles)
  {
    std::string bytes = "solid with a facet, a loop and a vertex";
    bytes.resize(84 + 50 * triangles.size());
    const auto count = static_cast<std::uint32_t>(triangles.size());
    std::memcpy(&bytes[80], &count, 4);
    for (std::size_t k = 0; k < 9 * triangles.size(); ++k)
      {
        const auto value = static_cast<float>(triangles[k / 9][k / 3 % 3][k % 3]);
        std::memcpy(&bytes[96 + 50 * (k / 9) + 4 * (k % 9)], &value, 4);
      }
    return bytes;
  }

  /// On a lattice whose rays pass through edges and corners.
  double
  largest_error(const SignedDistance &shape, const Exact &exact, const bool of_sign_alone = false)
  {
    double largest = 0.;
    const int depth = shape.n_arguments() == 3 ? 11 : 1;
    for (int k = 0; k < 121 * depth; ++k)
      {
        const std::array index = {k % 11, k / 11 % 11, depth > 1 ? k / 121 : 2};
        const Point point = {0.25 * index[0] - 0.5, 0.25 * index[1] - 0.5, 0.25 * index[2] - 0.5};
        const double found = shape(point.data());
        if (!of_sign_alone || (found > 0.) != (exact(point) > 0.))
          largest = std::max(largest, std::abs(found - exact(point)));
      }
    return largest;
  }

  void check_refusal(const std::string &file, const std::string &bytes, const std::string &words)
  {
    BOOST_CHECK_EXCEPTION(SignedDistance(file, bytes), InputError, [&](const InputError &error) {
      BOOST_TEST_INFO(error.what());
      return std::string(error.what()).find(words) != std::string::npos;
    });
  }
} // namespace shapes

BOOST_AUTO_TEST_SUITE(shapes)

BOOST_AUTO_TEST_CASE(stl_in_every_form_gives_the_distance)
{
  const Point lower = {0.1, 0., -0.25};
  const Point upper = {1.3, 0.7, 1.};
  const Triangles part = cuboid(lower, upper);
  const std::string plain = SignedDistance("a.stl", ascii_stl(part)).fingerprint();
  for (const std::string &bytes : {ascii_stl(part, "\r\n"),
                                   ascii_stl(part, "\r"),
                                   ascii_stl(part, " "),
                                   "\xEF\xBB\xBF" + ascii_stl(part),
                                   binary_stl(part),
                                   binary_stl(part) + "\n"})
    {
      const SignedDistance shape("part", bytes);
      BOOST_TEST(largest_error(shape, [&](auto p) { return distance_to_cuboid(p, lower, upper); }) <
                 1e-15);
      BOOST_TEST(shape.fingerprint() == plain);
    }
}

BOOST_AUTO_TEST_CASE(slips_that_leave_the_body_whole_do_no_harm)
{
  RandomNumbers random(1);
  for (int round = 0; round < 200; ++round)
    {
      Triangles part = cube;
      const auto any = [&] { return static_cast<std::size_t>(random.between(0., 12.)); };
      const auto happens = [&] { return random.between(0., 1.) < 0.4; };
      if (auto &[a, b, c] = part[any()]; happens()) // A T-junction.
        {
          const Point middle = plus_multiple(a, 0.25, difference(b, a));
          const std::array rest = {middle, b, c};
          b = middle;
          part.push_back(rest);
        }
      if (happens())
        part[any()][0][0] += 6e-17;
      if (happens())
        part[any()][1][2] += 2e-7;
      if (happens())
        part.push_back(part[any()]);
      if (const auto corners = part[any()]; happens())
        part.push_back({corners[0], corners[0], corners[1]});
      if (happens())
        part.push_back({{{2., 2., 2.}, {3., 3., 3.}, {4., 4., 4.}}});
      for (auto &corners : part)
        if (happens())
          std::swap(corners[0], corners[1]);
      BOOST_TEST_INFO("round " << round);
      BOOST_TEST(largest_error({"a.stl", binary_stl(part)}, distance_to_cube) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(shells_that_overlap_or_touch_are_joined)
{
  for (const auto &[lower, upper] :
       std::vector<std::array<Point, 2>>{{{{0.4, 0.4, 0.4}, {1.6, 1.6, 1.6}}},
                                         {{{1., 0., 0.}, {1.6, 1., 1.}}},
                                         {{{1., 1., 0.}, {1.6, 1.6, 1.}}},
                                         {{{0.2, 0., 0.}, {0.8, 0.8, 0.8}}},
                                         {{{0., 0., 0.}, {1., 1., 1.}}}})
    {
      const auto exact = [&lower = lower, &upper = upper](const Point &point) {
        return std::min(distance_to_cube(point), distance_to_cuboid(point, lower, upper));
      };
      BOOST_TEST(largest_error(
                   {"a.stl", binary_stl(joined(cube, cuboid(lower, upper)))}, exact, true) == 0.);
    }
}

BOOST_AUTO_TEST_CASE(a_shell_within_another_is_a_cavity)
{
  const Point lower = {0.2, 0.2, 0.2};
  const Point upper = {0.8, 0.8, 0.8};
  const auto exact = [&](const Point &point) {
    return std::max(distance_to_cube(point), -distance_to_cuboid(point, lower, upper));
  };
  for (const Triangles &inner : {cuboid(lower, upper), cuboid(upper, lower)})
    BOOST_TEST(largest_error({"a.stl", binary_stl(joined(cube, inner))}, exact) < 1e-15);
}

BOOST_AUTO_TEST_CASE(cavities_that_overlap_are_joined)
{
  const Triangles cavities =
    joined(cuboid({0.2, 0.4, 0.4}, {0.6, 0.6, 0.6}), cuboid({0.4, 0.3, 0.3}, {0.8, 0.7, 0.7}));
  const Triangles twin = cuboid({-0.5, 0.1, 0.1}, {0.9, 0.9, 0.9});
  const Triangles rod = cuboid({0.7, 0.45, -1.}, {0.75, 0.55, 2.});
  for (const Triangles &body : {joined(cube, rod), joined(joined(cube, twin), rod)})
    {
      const SignedDistance shape("a.stl", binary_stl(joined(body, cavities)));
      for (const double x : {0.3, 0.5, 0.65})
        BOOST_TEST(shape(Point{x, 0.5, 0.5}.data()) > 0.);
      for (const double x : {0.1, 0.72, 0.85})
        BOOST_TEST(shape(Point{x, 0.5, 0.5}.data()) < 0.);
    }
}

BOOST_AUTO_TEST_CASE(a_bar_whose_ends_are_sunk_into_a_body_is_no_cavity)
{
  const SignedDistance flat("u.csv",
                            "0,0\n10,0\n10,10\n7,10\n7,3\n3,3\n3,10\n0,10\n0,0\n"
                            "1,6\n9,6\n9,8\n1,8\n1,6\n");
  for (const double x : {0.5, 2., 5., 8.})
    BOOST_TEST(flat(Point{x, 7.}.data()) < 0.);
  BOOST_TEST(flat(Point{5., 5.}.data()) > 0.);

  // The cube's top is dented into a funnel.
  Triangles cup = cube;
  const std::array<Point, 4> rim = {{{0., 0., 1.}, {1., 0., 1.}, {1., 1., 1.}, {0., 1., 1.}}};
  cup.resize(cup.size() - 2);
  for (int k = 0; k < 4; ++k)
    cup.push_back({rim[k], rim[(k + 1) % 4], Point{0.5, 0.5, 0.1}});
  const Triangles bar = cuboid({0.05, 0.45, 0.5}, {0.95, 0.55, 0.6});
  const SignedDistance solid("a.stl", binary_stl(joined(cup, bar)));
  for (const double x : {0.1, 0.5, 0.9})
    BOOST_TEST(solid(Point{x, 0.5, 0.55}.data()) < 0.);
  BOOST_TEST(solid(Point{0.5, 0.5, 0.4}.data()) > 0.);
}

BOOST_AUTO_TEST_CASE(an_open_surface_is_refused_with_the_place)
{
  check_refusal(
    "a.stl", binary_stl({cube.begin() + 1, cube.end()}), "at the edge from x = 0, y = 0, z = 0");
  check_refusal("a.stl", binary_stl({cube[0], cube[0]}), "a.stl");
  check_refusal("a.stl", binary_stl(cube).substr(0, 400), "cut short");
  check_refusal("a.stl", ascii_stl(cube).substr(0, ascii_stl(cube).size() - 8), "cut short");
  check_refusal("a.stl", "", "no facets");
}

BOOST_AUTO_TEST_CASE(a_damaged_file_is_read_rightly_or_refused)
{
  RandomNumbers random(2);
  std::array<int, 2> outcomes = {};
  for (int round = 0; round < 1500; ++round)
    {
      std::string bytes = round % 2 == 0 ? binary_stl(cube) : ascii_stl(cube);
      const auto place =
        static_cast<std::size_t>(random.between(0., static_cast<double>(bytes.size())));
      const auto length = static_cast<std::size_t>(random.decades(0., 2.5));
      if (round % 7 < 3)
        bytes[place] = static_cast<char>(random.between(-128., 128.));
      else if (round % 7 < 5)
        bytes.erase(place, length);
      else
        bytes = round % 7 == 5 ? bytes.substr(0, place)
                               : bytes.insert(place, bytes.substr(place, length));
      try
        {
          const SignedDistance shape("a.stl", bytes);
          BOOST_TEST_INFO("round " << round);
          BOOST_TEST(largest_error(shape, distance_to_cube) < 1e-4);
          ++outcomes[0];
        }
      catch (const InputError &)
        {
          ++outcomes[1];
        }
    }
  BOOST_TEST(std::min(outcomes[0], outcomes[1]) > 100);
}

BOOST_AUTO_TEST_CASE(an_outlines_header_is_heeded)
{
  BOOST_TEST(SignedDistance("a.csv", "Y,X\n0,0\n0,2\n1,0\n").fingerprint() ==
             SignedDistance("a.csv", "x,y\n0,0\n2,0\n0,1\n").fingerprint());
  check_refusal("a.csv", "x,y\n,0\n2,0\n2,1\n0,1\n", "a.csv:2");
}

BOOST_AUTO_TEST_CASE(outlines_in_every_form_give_the_distance)
{
  const auto exact = [](const Point &point) {
    const Point folded = {std::abs(point[0] - 0.5), std::abs(point[1]), 0.};
    const double distance =
      std::sqrt(squared_distance_to_segment(folded, {0.5, 0., 0.}, {0., 0.25, 0.}));
    return folded[0] + 2. * folded[1] < 0.5 ? -distance : distance;
  };
  for (const char *text :
       {"NACA 0012\n 1.0 0.0\n 0.5 0.25\n 0.0 0.0\n 0.5 -.25\n 1.0 0.0\n",
        "E 387\r\n 3. 3.\r\n\r\n0 0\r\n.5 .25\r\n1 0\r\n\r\n0 0\r\n.5 -.25\r\n1 0\r\n",
        "0 0\n.5 .25\n1 0\n0 0\n.5 -.25\n1 0\n",
        "x;y\n0;0\n0,5;0,25\n0,5;0,25\n1;0\n0,5;-0,25\n",
        ",x,y\n0,0,0\n1,0.5,-0.25\n2,1,0\n3,0.5,0.25\n",
        "0\t0\t7\n0.5\t-0.25\t7\n1\t0\t7\n0.5\t0.25\t7"})
    {
      BOOST_TEST_INFO(text);
      BOOST_TEST(largest_error({"a.dat", text}, exact) < 1e-15);
    }
  check_refusal("a.dat", "0 0\n1 1\n1 0\n0 2\n", "crosses itself between x = ");
  check_refusal("a.dat", "0 0\n1 1\n", "under three points");
  check_refusal("a.dat", "0 0\n1 1\n2 2\n", "encloses nothing");
  check_refusal("a.dat", "E 387\n30. 30.\n0 0\n.5 .25\n1 0\n0 0\n.5 -.25\n1 0\n", "Lednicer");
}

BOOST_AUTO_TEST_CASE(a_formulas_tree_has_its_bits_and_its_signs)
{
  RandomNumbers random(3);
  Scope scope;
  scope.add_function("cube", std::make_shared<SignedDistance>("a.stl", binary_stl(cube)));
  scope.add_function("hill", std::make_shared<Table>("hill", "a.csv", "0,0\n0.4,0.2\n1,0.1\n"));
  std::string text = "min(z - hill(x), cube(5*x - 2, 5*y - 1, 5*z - 3), if(y < 0.9, 1, sin(9*x))";
  for (int k = 0; k < 30; ++k)
    {
      text += ", -0.01";
      for (const char *axis : {"x", "y", "z"})
        text += std::string(" + (") + axis + " - " + std::to_string(random.between(0., 1.)) + ")^2";
    }
  const FieldFunction function = scope.function(text + ")");
  FormulaTree tree(formula_of(function), {}, {1., 1., 1.}, {0.05, 0.05, 0.05});

  int n_sure = 0;
  for (int k = 0; k < 2000; ++k)
    {
      const Point point = {random.between(0., 1.), random.between(0., 1.), random.between(0., 1.)};
      const double value = function.evaluate(point, 0.);
      BOOST_TEST(tree(point) == value);
      const double reach = random.decades(-3., -1.);
      const int sign = tree.sign_in(plus_multiple(point, -reach, {1., 0.3, 0.}),
                                    plus_multiple(point, reach, {0., 1., 1.}));
      BOOST_TEST(sign * value >= 0.);
      n_sure += std::abs(sign);
    }
  BOOST_TEST(n_sure > 1000);
}

BOOST_AUTO_TEST_SUITE_END()
