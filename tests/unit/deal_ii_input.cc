#include <tercet/case_file/entries.h>
#include <tercet/parameters.h>

#include "case_fixture.h"

#include <deal.II/base/function_parser.h>
#include <deal.II/base/parameter_handler.h>

#include <boost/test/unit_test.hpp>

using namespace tercet::internal;
using namespace tercet::internal::testing;

namespace deal_ii_input
{
  using Handler = dealii::ParameterHandler;

  constexpr const char *sod = TERCET_SOURCE_DIR "/prm/examples/sod.prm";

  constexpr const char *json = R"({
  "Dimension": 1, "End_20time": 0.25,
  "Equation": {"Name": "formulas", "Variables": "q_20, value", "X speeds": "-1, 1"},
  "X flux": {"q_20": "value", "value": {"value": "q_20", "default_value": ""}},
  "Mesh": {"Lower corner": 0, "Upper corner": 1,
           "Cells": "10"},
  "Scheme": {},
  "Initial state": {"q_5f20": "x < 0.5 & x > 0.2", "value": 0},
  "Boundaries": {"All": "periodic"}
})";

  struct Fixture : CaseFixture
  {
    std::string printed(const Handler &handler, const Handler::OutputStyle style) const
    {
      std::ostringstream text;
      handler.print_parameters(text, style);
      return text.str();
    }

    /// Every value that a run from the handler uses.
    std::string parameters_in(const Handler &handler) const
    {
      std::istringstream lines(entry_lines(handler, vocabulary));
      std::vector<std::string> entries;
      for (std::string line; std::getline(lines, line);)
        entries.push_back(line);
      return read_case(entries, vocabulary, Communicator(MPI_COMM_SELF)).parameters;
    }

    /// deal.II reads the case's parameters.prm, and writes it in one of its forms for Tercet.
    void check_round_trip(const Case &first, const Handler::OutputStyle style) const
    {
      Handler handler;
      tercet::declare_parameters(handler);
      handler.parse_input(write("parameters.prm", first.parameters));
      BOOST_TEST(fingerprint(tercet::read_settings(handler, MPI_COMM_SELF)) ==
                 fingerprint(first.settings));
      BOOST_TEST(parameters_in(handler) == first.parameters);
      BOOST_TEST(read(write("printed", printed(handler, style))).parameters == first.parameters);
    }
  };

  const std::array styles = {
    Handler::JSON, Handler::ShortJSON, Handler::XML, Handler::ShortXML, Handler::PRM};
} // namespace deal_ii_input

BOOST_FIXTURE_TEST_SUITE(deal_ii_input, Fixture)

BOOST_AUTO_TEST_CASE(every_shipped_case_passes_through_deal_iis_parser_unchanged)
{
  std::size_t count = 0;
  for (const auto &path : shipped_cases())
    BOOST_TEST_CONTEXT(path)
  check_round_trip(read(path), styles[count++ % styles.size()]);
  BOOST_TEST(count > styles.size());
}

BOOST_AUTO_TEST_CASE(so_do_tracers_and_any_folders_name_in_every_form)
{
  for (const std::string name :
       {"a & <b>", "\"so\" #\"1\"\\x23\"", "'a'", "a\\", "a  –\tb", "{a|b}"})
    for (const Handler::OutputStyle style : styles)
      {
        const Case first = read(TERCET_SOURCE_DIR "/prm/examples/blast.prm",
                                {"Equation/Tracers=red_dye",
                                 "Initial state/red_dye=x < 0.5",
                                 "Source/rho_red_dye=-1",
                                 "Output/Directory=x/" + name});
        BOOST_TEST(first.settings.output.directory == "x/" + name);
        check_round_trip(first, style);
      }
}

BOOST_AUTO_TEST_CASE(two_cases_and_a_programs_own_keys_share_a_handler)
{
  const std::map<std::string, Case> cases = {{"Left", read(sod)},
                                             {"Right", read(write("case.json", json))}};
  Handler handler;
  handler.declare_entry("Dimension", "0");
  std::string text = "set Dimension = 7\n";
  for (const auto &[name, one] : cases)
    {
      handler.enter_subsection("Tubes");
      handler.enter_subsection(name);
      handler.declare_entry("Colour", "red");
      tercet::declare_parameters(handler);
      handler.leave_subsection();
      handler.leave_subsection();
      text += "subsection Tubes\nsubsection " + name + "\n" + one.parameters + "end\nend\n";
    }
  handler.parse_input_from_string(text);
  BOOST_TEST(handler.get("Dimension") == "7");

  const auto refusal = [&] {
    return refusal_of([&] { tercet::read_settings(handler, MPI_COMM_SELF); });
  };
  BOOST_TEST(lacks(refusal(), {"same subsection"}) == "");
  handler.enter_subsection("Tubes");
  for (const auto &[name, one] : cases)
    {
      handler.enter_subsection(name);
      BOOST_TEST(parameters_in(handler) == one.parameters);
      handler.parse_input_from_string("set End time = -1\n"
                                      "subsection Source\nset momentum_z = 1\nend\n"
                                      "subsection Output\nset Directory = \"a#1\"\nend");
      BOOST_TEST(lacks(refusal(), {"ParameterHandler: End time", "momentum_z", "closing"}) == "");
      handler.leave_subsection();
    }
}

BOOST_AUTO_TEST_CASE(variables_that_are_named_after_their_use_need_a_first_reading)
{
  const Case first = read(write("case.json", json));
  const std::string path =
    write("late.prm", "subsection X flux\nset q_20 = 0\nend\n" + first.parameters);
  Handler handler;
  tercet::declare_parameters(handler);
  BOOST_CHECK_THROW(handler.parse_input(path), Handler::ExcCannotParseLine);
  handler.parse_input(path, "", true);
  handler.parse_input(path);
  BOOST_TEST(parameters_in(handler) == first.parameters);
}

BOOST_AUTO_TEST_CASE(a_key_whose_default_depends_on_the_equation_keeps_each)
{
  double depth = 0.;
  for (const std::string name : {"1", "2"})
    {
      EquationInfo &added = vocabulary.equations.emplace_back(
        EquationInfo{"sea " + name, 1, {"h"}, {"h"}, {}, {"HLL"}});
      added.declare_keys = [&depth, name](KeyList &keys) {
        keys.add("Equation/Depth", depth, name, "the depth.");
      };
    }
  Handler handler;
  declare_entries(handler, vocabulary);
  handler.parse_input_from_string(R"(
    set Dimension = 1
    set End time = 1
    subsection Equation
      set Name = sea 2
    end
    subsection Mesh
      set Lower corner = 0
      set Upper corner = 1
      set Cells = 8
    end
    subsection Initial state
      set h = 1
    end
    subsection Boundaries
      set All = periodic
    end)");
  const std::string parameters = parameters_in(handler);
  BOOST_TEST(depth == 2.);
  BOOST_TEST(
    read(write("all.json", printed(handler, Handler::JSON)), {"Output/Directory=output/case"})
      .parameters == parameters);
}

BOOST_AUTO_TEST_CASE(faults_in_json_and_xml_are_refused_with_their_lines)
{
  const auto edited = [](const std::string &from, const std::string &to) {
    return std::string(json).replace(std::string(json).find(from), from.size(), to);
  };
  const auto xml = [](const std::string &keys) {
    return "<?xml version=\"1.0\"?>\n<ParameterHandler>\n" + keys + "\n</ParameterHandler>";
  };
  const std::vector<std::vector<std::string>> rows = {
    {edited("\"10\"", "\"ten\""), "case.prm:6: Mesh/Cells = ten"},
    {edited("Cells", "Cels"), "case.prm:6: Mesh/Cels is not a key", "Did you mean Mesh/Cells"},
    {edited("\"10\"", "[10]"), "case.prm:6: Mesh/Cells is an array"},
    {edited("\"10\"", "10, \"Cells\": 20"), "case.prm:6: Mesh/Cells is set twice"},
    {edited("{},", "{}"), "case.prm:8: this is not valid JSON"},
    {edited("{}", "3"), "case.prm:7: '3' belongs to no key"},
    {edited("{}", repeat("[", 100000)), "limit of 100"},
    {"{}", "is empty"},
    {xml("<Mesh>\n<Cels>1</Cels></Mesh>"), "case.prm:4: Mesh/Cels is not a key"},
    {xml("<Dimension>1</Dimension"), "not valid XML"},
    {xml("<Dimension value='1'/>"), "Dimension has attributes"},
    {xml(repeat("<a>", 100000)), "limit of 100"},
    {"<html></html>", "not a ParameterHandler's"}};
  for (const auto &row : rows)
    BOOST_TEST(lacks(refusal_of([&] { load(row[0]); }), {row.begin() + 1, row.end()}) == "");
}

#ifdef DEAL_II_WITH_MUPARSER
BOOST_AUTO_TEST_CASE(deal_iis_spellings_give_the_bits_of_its_function_parser)
{
  const Scope scope(2);
  for (const char *text : {"int(x)",
                           "atan2(int(x), -1)",
                           "cot(x)",
                           "sec(x)",
                           "csc(x)",
                           "x & y",
                           "x | y",
                           "x > 1 | y > 0 & x < 0",
                           "x + 1 & y | x*y",
                           "x && y & x",
                           "x & y || x",
                           "if(x > 0 & y > 0, 1, 2)"})
    {
      dealii::FunctionParser<2> theirs;
      theirs.initialize("x,y", text, {});
      const tercet::FieldFunction ours = scope.function(text);
      const std::array values = {-2.5, -1.5, -0.5, -0.4, 0., 0.25, 0.5, 0.7, 1.5, 2.5};
      for (const double x : values)
        for (const double y : values)
          BOOST_TEST(ours.evaluate({x, y}, 0.) == theirs.value({x, y}),
                     text << " at " << x << ", " << y);
    }
}
#endif

BOOST_AUTO_TEST_SUITE_END()
