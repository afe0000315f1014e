#include <tercet/formulas/scope.h>

#include "case_fixture.h"

#include <boost/test/unit_test.hpp>

#include <random>

using namespace tercet::internal;
using namespace tercet::internal::testing;

namespace tables
{
  double table_value(const std::string &bytes,
                     const double x,
                     const double y = 0.,
                     const std::vector<std::string> &columns = {})
  {
    const std::array arguments = {x, y};
    return Table("f", "f.csv", bytes, columns)(arguments.data());
  }

  const std::vector<std::string> spellings_of_one_table = {
    "0,1.5\n2,-2.5\n4,1e1",
    "x,y\n0,1.5\n2,-2.5\n4,10\n",
    "\uFEFF0,1.5\r\n2,-2.5\r\n4,10\r\n",
    "Survey 3, north,\n2024\n,\n\"x, in m\",\"depth\"\n\"0\",\"1.5\"\n\n2,-2.5\n4,10\n,\n",
    "x;y;\n0;1,5;\n2,0;-2,5;\n4;1,0E+01;\n;;\n",
    "Tiefe [m]\tH\xF6he\n0\t1,5\n2\t\u22122,5\n4\t10\n",
    "\"0\",\"1,5\"\n\"2\",\"-2,5\"\n\"4\",\"10\"\n",
    "# x y\n  0   1.5\n  2  -2.5\n  4  10\n# end\n",
    ",x,y\n,4,10\n,2,-2.5\n,0,1.5\n",
    "0, 1.5\n2, -2.5\n4, 10\n",
    ",x,y\n0,0.0,1.5\n1,2.0,-2.5\n2,4.0,10.0\n",
    ",0,1\n7,0.0,1.5\n3,2.0,-2.5\n5,4.0,10.0\n",
    "site,x,y,remark\nOld mill,0,1.5,\n\"Weir, upper\",2,-2.5,dry bed\nSea,4,10,\n",
    "\"\",\"x\",\"y\"\n\"1\",0,1.5\n\"2\",2,-2.5\n\"3\",4,10\n",
    "x,y\n0,1.5\n2,-2.5\n4,10\n6,-9999\n8,\n"};
} // namespace tables

BOOST_FIXTURE_TEST_SUITE(tables, CaseFixture)

BOOST_AUTO_TEST_CASE(what_spreadsheets_write_is_read_alike)
{
  for (const std::string &bytes : spellings_of_one_table)
    for (const auto &[x, value] : {std::pair(0., 1.5), {0.5, 0.5}, {3., 3.75}, {4., 10.}})
      BOOST_TEST(table_value(bytes, x) == value, bytes);
}

BOOST_AUTO_TEST_CASE(a_grid_in_any_order_gives_a_bilinear_function)
{
  const std::string grid = "x,y,f\n0,0,1\n2,1,10\n0,1,2\n2,0,5\n1,1,6\n1,0,3\n";
  BOOST_TEST(table_value(grid, 1.5, 0.25) == 1. + 2. * 1.5 + 0.25 + 2. * 1.5 * 0.25);
  BOOST_TEST(std::isnan(table_value(grid, 1., 1.001)));
}

BOOST_AUTO_TEST_CASE(what_could_be_misread_is_refused_with_its_line)
{
  const std::vector<std::array<std::string, 3>> rows = {
    {"0,1\n1\n2,3\n", "f.csv:2", "has 1 cells"},
    {"x,y\n0,950\n1,\"1,050\"\n", "f.csv:3", "thousands"},
    {"0\t1,200\n1\t2,050\n", "f.csv:1", "thousands"},
    {"0;950\n1;1.050\n", "f.csv:2", "thousands"},
    {"x,y\n0,950\n1,1,050\n", "f.csv:3", "has 3 cells"},
    {"x,a,b,c\n0,1,2,3\n1,1,2,3\n", "f.csv:2", "x, a, b, c"},
    {"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3\n",
     "f.csv:7",
     "after 3 values"},
    {"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\n1 2\n3 4\n", "f.csv:5", "cellsize"},
    {"0,1\n,2\n2,3\n", "f.csv:2", "column 1 is empty"},
    {"0,#REF!\n1,2\n2,3\n", "f.csv:1", "#REF!"},
    {"#DIV/0!,1\n1,2\n2,3\n", "f.csv:1", "#DIV/0!"},
    {"x,y\n,1\n1,2\n2,3\n", "f.csv:2", "not a number"},
    {"0.0.1,1\n1,2\n2,3\n", "f.csv:1", "not a number"},
    {"0,1\n1,2 m\n2,3\n", "f.csv:2", "'2 m'"},
    {"0,1\n1,2\nSum,3\n", "f.csv:3", "'Sum'"},
    {"0,5,1,5\n1,5,2,5\n", "f.csv:1", "semicolons"},
    {"0;0,5\n1;1.000\n", "f.csv:2", "thousands"},
    {"0,1\n2,2\n1,3\n3,4\n", "f.csv:3", "out of order"},
    {"0,1\n1,2\n1,3\n", "f.csv:3", "also on line 2"},
    {"0,0,1\n1,0,1\n0,1,1\n", "f.csv", "no row for the point 1, 1"},
    {"x,y\n0,1\n", "f.csv:2", "only one value"},
    {"x,y\n", "f.csv", "no row of numbers"}};
  for (const auto &row : rows)
    BOOST_TEST(lacks(refusal_of([&] { table_value(row[0], 0.); }), {row[1], row[2]}) == "");
}

BOOST_AUTO_TEST_CASE(columns_are_picked_by_header_or_number)
{
  const std::string sheet = "# date,x,depth [m],p\n2024-05-01,0,7,1\n2024-05-02,2,9,3\n";
  BOOST_TEST(table_value(sheet, 1., 0., {"x", "p"}) == 2.);
  BOOST_TEST(table_value(sheet, 2., 0., {"4", "depth [m]"}) == 8.);
  BOOST_TEST(lacks(refusal_of([&] {
                     table_value(sheet, 1., 0., {"x", "q"});
                   }),
                   {"f.csv:2", "'q'", "depth [m], p"}) == "");

  BOOST_TEST(table_value(",0,1\n0,0.,1.\n1,2.,5.\n", 1., 0., {"0", "1"}) == 3.);

  write("f.csv", sheet);
  const Case first = read(write(
    "case.prm",
    "include " TERCET_SOURCE_DIR
    "/prm/examples/burgers-2d.prm\nset Tables = f = f.csv[x, depth [m]]\nset End time = f(1)"));
  BOOST_TEST(read(write("elsewhere/parameters.prm", first.parameters)).settings.end_time == 8.);
}

BOOST_AUTO_TEST_CASE(an_esri_grid_runs_from_north_to_south_and_holds_to_its_edges)
{
  const std::string values = "cellsize 10\r\nNODATA_value -1\r\n3 4 -1\r\n1 2 5\r\n";
  for (const char *origin :
       {"xllcorner 100\r\nyllcorner 0\r\n", "XLLCENTER 105\r\nYLLCENTER 5\r\n"})
    {
      const std::string grid = "ncols 3\r\nnrows  2\r\n" + (origin + values);
      BOOST_TEST(table_value(grid, 110., 7.5) == 2.);
      BOOST_TEST(table_value(grid, 100., 20.) == 3.);
      BOOST_TEST(table_value(grid, 130., 5.) == 5.);
      BOOST_TEST(std::isnan(table_value(grid, 120., 6.)));
      BOOST_TEST(std::isnan(table_value(grid, 99., 5.)));
    }
}

BOOST_AUTO_TEST_CASE(a_point_without_data_is_an_error_only_where_it_is_read)
{
  for (const std::string gap : {"-9999", "", "NaN", "#N/A", "-3.4028235e+38"})
    {
      Scope scope(1);
      scope.add_function(
        "f", std::make_shared<Table>("f", "f.csv", "x,y\n0,1\n1,2\n2," + gap + "\n3,4\n"));
      BOOST_TEST(scope.constant("f(1) + f(3)") == 6.);
      BOOST_TEST(lacks(refusal_of([&] { scope.constant("f(1.01)"); }), {"f.csv:4", "no data"}) ==
                 "");
    }
  BOOST_TEST(table_value("0,-9800\n1,-9999\n", 1.) == -9999.);
}

BOOST_AUTO_TEST_CASE(derivatives_follow_the_chain_rule_and_refuse_jumps)
{
  Scope scope(2);
  scope.add_function("f", std::make_shared<Table>("f", "f.csv", "0,1\n1,3\n2,2\n"));
  scope.add_function("g", std::make_shared<Table>("g", "g.csv", "0,0,1\n1,0,2\n0,1,4\n1,1,9\n"));
  std::vector<std::string> texts = {"f(2*x*y)/y",
                                    "g(y, x^2)",
                                    "y^x",
                                    "atan2(x, y)",
                                    "abs(x - y)*min(x, y^2)",
                                    "max(sqrt(x), y) - x^3",
                                    "acosh(1 + x*y)"};
  for (const char *name :
       {"exp",  "log",  "log2", "log10", "sin",  "cos",  "tan",   "cot",   "sec", "csc",
        "asin", "acos", "atan", "sinh",  "cosh", "tanh", "asinh", "atanh", "erf", "erfc"})
    texts.push_back(name + std::string("(x*y)"));
  for (const std::string &text : texts)
    for (int d = 0; d < 2; ++d)
      {
        const tercet::Point point = {0.3, 0.8};
        const auto beside = [&](const double step) {
          tercet::Point other = point;
          other[d] += step;
          return scope.function(text).evaluate(other, 0.);
        };
        const double slope =
          scope.function((d == 0 ? "ddx(" : "ddy(") + text + ")").evaluate(point, 0.);
        BOOST_TEST(std::abs(slope - (beside(1e-6) - beside(-1e-6)) / 2e-6) < 1e-8, text);
      }
  for (const char *text :
       {"ddx(if(x < 0, 0, 1))", "ddx(floor(x))", "ddx(int(x))", "ddx(x & y)", "ddx(ddx(f(x)))"})
    BOOST_TEST(lacks(refusal_of([&] { scope.function(text); }), {"ddx", "jump"}) == "", text);
}

BOOST_AUTO_TEST_CASE(no_operation_hides_an_argument_out_of_range)
{
  Scope scope(1);
  scope.add_function("f", std::make_shared<Table>("f", "f.csv", "0,1\n1,2\n"));
  for (const char *text : {"f(x)",
                           "min(f(x), 5)",
                           "f(x) > 0",
                           "if(f(x), 1, 2)",
                           "sign(f(x))",
                           "f(x)^0",
                           "x > 0 && f(x) > 0"})
    BOOST_TEST(lacks(refusal_of([&] { scope.function(text).evaluate({2.}, 0.); }),
                     {"read at 2", "0 to 1"}) == "",
               text);
  for (const char *text : {"if(x < 1, f(x), 0)", "x < 1 && f(x) > 0"})
    BOOST_TEST(scope.function(text).evaluate({2.}, 0.) == 0.);
  BOOST_TEST(lacks(refusal_of([&] { scope.constant("max(f(3), 0)"); }), {"read at 3"}) == "");
}

BOOST_AUTO_TEST_CASE(a_table_is_relative_to_its_file_and_repeats_from_any_folder)
{
  write("parts/data/f.csv", "0,1\n1,3\n");
  write("parts/tables.prm", "set Tables = f = data/f.csv");
  const Case first = read(write("case.prm",
                                "include " TERCET_SOURCE_DIR "/prm/examples/burgers-2d.prm\n"
                                "include parts/tables.prm\nset End time = f(0.5)"));
  BOOST_TEST(first.settings.end_time == 2.);
  BOOST_TEST(read(write("elsewhere/parameters.prm", first.parameters)).settings.end_time == 2.);

  std::filesystem::resize_file(folder / "parts/data/f.csv", 100'000'000);
  const std::string message = refusal_of([&] { read(folder / "case.prm"); });
  BOOST_TEST(lacks(message, {"tables.prm:1: Tables", "limit of 64 MB"}) == "");
  BOOST_TEST(message.find("\n\n") == std::string::npos, message);
}

BOOST_AUTO_TEST_CASE(mutated_tables_are_read_or_refused)
{
  const std::vector<std::string> pieces = {
    "", ",", ";", "\t", " ", "\n", "\"", ".", "-", "e", "7", "#", "\xFF", {'\0'}};
  std::mt19937 random(6);
  int n_read = 0;
  for (int trial = 0; trial < 5000; ++trial)
    {
      std::string bytes = spellings_of_one_table[random() % spellings_of_one_table.size()];
      for (auto n = 1 + random() % 3; n > 0; --n)
        {
          const std::size_t at = random() % bytes.size();
          const std::size_t length = random() % 3;
          bytes.replace(at, length, pieces[random() % pieces.size()]);
        }

      double value = 0.;
      const std::string outcome = refusal_of([&] { value = table_value(bytes, 2.); });
      BOOST_TEST_REQUIRE(
        (outcome == "accepted" ? !std::isinf(value) : outcome.rfind("f.csv", 0) == 0), bytes);
      n_read += outcome == "accepted" ? 1 : 0;
    }
  BOOST_TEST(n_read > 500);
}

BOOST_AUTO_TEST_SUITE_END()
