#include <tercet/base/config.h>
#include <tercet/output/convergence_table.h>

#include "synthetic_frames.h"

#include <boost/test/unit_test.hpp>

using namespace tercet::internal;

BOOST_FIXTURE_TEST_SUITE(convergence_table, testing::ScratchFolder)

BOOST_AUTO_TEST_CASE(orders_are_slopes_and_zero_errors_have_none)
{
  const ConvergenceTable table{
    {"u"}, {10, 20, 80}, {{{8., 4., 0.}}, {{1., 1., 2.}}, {{0.25, 0., 2.}}}};
  write_convergence(table, folder, "title");
  BOOST_TEST(read("convergence.csv") ==
             "cells,u_L1,u_L1_order,u_L2,u_L2_order,u_Linf,u_Linf_order\n"
             "10,8,,4,,0,\n"
             "20,1,3,1,2,2,\n"
             "80,0.25,1,0,,2,0\n");
  BOOST_TEST(exists("convergence.png") == bool(TERCET_WITH_CAIRO));

  std::istringstream text(convergence_text(table));
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);)
    lines.push_back(line);
  BOOST_TEST(lines.at(3) ==
             "       20    1.000e+00   3.00    1.000e+00   2.00    2.000e+00      -");
  BOOST_TEST(lines.at(1).size() == lines.at(4).size());
}

BOOST_AUTO_TEST_CASE(one_mesh_without_error_makes_a_table)
{
  write_convergence({{"u"}, {10}, {{{0., 0., 0.}}}}, folder, "");
  BOOST_TEST(read("convergence.csv").find("\n10,0,,0,,0,\n") != std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
