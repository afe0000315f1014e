#include <tercet/base/limits.h>

#include "case_fixture.h"

#include <boost/test/unit_test.hpp>

#include <random>

using namespace tercet::internal;
using namespace tercet::internal::testing;

namespace case_syntax
{
  constexpr const char *clean = R"(# A comment.
set Dimension = 2
set End time = 1e-3
set Definitions = a = x^2; \
                  b = a - 1
subsection Equation
  set Name = euler
end
subsection Mesh
  set Lower corner = -1, -1
  set Upper corner = 1, 2*pi
  set Cells = 64, 64
end
subsection Initial state
  set rho = 2 + b
  set p = 1
end
subsection Boundaries
  set All = wall
end
subsection Scheme
  set Reconstruction = WENO-Z3
  set Order fix = false
end
)";

  /// The clean case, with every `from` replaced.
  std::string edited(const std::string &from, const std::string &to)
  {
    std::string text = clean;
    BOOST_TEST_REQUIRE(text.find(from) != std::string::npos, from);
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
      text.replace(at, from.size(), to);
    return text;
  }

  template <typename Unit>
  std::string bytes_of(const std::basic_string<Unit> &text, const bool big_endian)
  {
    std::string bytes;
    for (const Unit unit : text)
      for (std::size_t i = 0; i < sizeof(Unit); ++i)
        bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
    return bytes;
  }

  struct Fixture : CaseFixture
  {
    const std::string expected = fingerprint(load(clean));

    void check_harmless(const std::vector<std::array<std::string, 2>> &edits) const
    {
      for (const auto &[from, to] : edits)
        BOOST_TEST((fingerprint(load(edited(from, to))) == expected), from << " as " << to);
    }

    /// Each row is an edit, followed by the parts of the one message that it must get.
    void check_refused(const std::vector<std::vector<std::string>> &rows) const
    {
      for (const auto &row : rows)
        {
          const std::string message = refusal_of([&] { load(edited(row[0], row[1])); });
          BOOST_TEST(lacks(message, {row.begin() + 2, row.end()}) == "");
          BOOST_TEST(message.find("\n\n") == std::string::npos, message);
        }
    }
  };
} // namespace case_syntax

BOOST_FIXTURE_TEST_SUITE(case_syntax, Fixture)

BOOST_AUTO_TEST_CASE(the_way_a_file_is_saved_does_not_matter)
{
  check_harmless({{"\n", "\r\n"},
                  {"\n", "\r"},
                  {"\n", " \t\n"},
                  {"\n", " # why\n"},
                  {" ", "\t"},
                  {"# A", "\xEF\xBB\xBF# A"},
                  {"comment", "caf\xE9 at 20\xB0"},
                  {"false\nend\n", "false\nend"}});

  const std::string text = edited("\n", "\r\n");
  const std::u16string utf16(text.begin(), text.end());
  const std::u32string utf32(text.begin(), text.end());
  for (const bool big_endian : {false, true})
    {
      BOOST_TEST(fingerprint(load(bytes_of(utf16, big_endian))) == expected);
      BOOST_TEST(fingerprint(load(bytes_of(u"\uFEFF" + utf16, big_endian))) == expected);
      BOOST_TEST(fingerprint(load(bytes_of(U"\uFEFF" + utf32, big_endian))) == expected);
      const std::u16string output = u"subsection Output\nset Directory = é𝜌\nend";
      BOOST_TEST(load(bytes_of(utf16 + output, big_endian)).output.directory == "é𝜌");
    }
}

BOOST_AUTO_TEST_CASE(letter_case_spacing_and_quotes_do_not_matter)
{
  check_harmless({{"set End time", "SET end  time"},
                  {"End time = ", "end_time="},
                  {"subsection Mesh", "Subsection MESH"},
                  {"\nend", "\nEnd"},
                  {"euler", "Euler"},
                  {"euler", "\"euler\" # quoted"},
                  {"wall", "‘Wall’"},
                  {"64, 64", "'64, 64'"},
                  {"WENO-Z3", "weno z3"},
                  {"false", "False"},
                  {"false", "no"},
                  {"set rho", "set Rho"}});
  BOOST_TEST(load(clean, {" mesh / CELLS = 8x8", "Mesh/Cells=4 4"}).mesh.axes[1].cells == 4);
}

BOOST_AUTO_TEST_CASE(numbers_and_lists_can_be_typed_or_pasted_in_their_usual_forms)
{
  check_harmless({{"1e-3", "1d-3"},
                  {"1e-3", "1.E-3"},
                  {"1e-3", "1 / 1000"},
                  {"x^2", "x**2"},
                  {"64, 64", "64 64"},
                  {"64, 64", "64x64"},
                  {"64, 64", "64 × 64"},
                  {"64, 64", "2^6; 128/2"},
                  {"-1, -1", "-1 -1"},
                  {"-1, -1", "1 - 2, min(-1, 0)"},
                  {"2*pi", "2×π"},
                  {"-", "−"},
                  {"-", "–"},
                  {" ", "\u00A0"},
                  {" ", "\xA0"}});
}

BOOST_AUTO_TEST_CASE(a_slip_gets_one_message_with_its_line_and_the_way_out)
{
  check_refused({{"Cells", "Cels", "case.prm:12", "Did you mean Mesh/Cells?"},
                 {"euler", "eular", "case.prm:7", "Did you mean euler?"},
                 {"wall", "wal", "case.prm:19", "Did you mean wall?"},
                 {"set All", "set Al", "case.prm:19", "Did you mean Boundaries/All?"},
                 {"false", "flase", "case.prm:23", "Did you mean false?"},
                 {"Mesh", "Mseh", "case.prm:9", "Did you mean Mesh?"},
                 {"set p = 1", "set p = 1\nset CFL = 1", "case.prm:17", "in subsection Scheme"},
                 {"set Cells", "Cells", "case.prm:12", "'set Cells = 64, 64'"},
                 {"set End", "End", "case.prm:3", "'set End time = 1e-3'"},
                 {"Cells =", "Cells", "case.prm:12", "no ="},
                 {"euler\nend", "euler", "case.prm:8", "missing 'end'"},
                 {"false\nend", "false", "case.prm:21", "has no end"},
                 {"false\nend", "false\nend\nend", "case.prm:25", "closes no subsection"},
                 {"= false", "=", "case.prm:23", "has no value"},
                 {"set End time = 1e-3", "", "case.prm: End time is required"},
                 {"comment.", "folder C:\\", "case.prm:1", "comment ends in \\"},
                 {"euler", "eul\xE9r", "case.prm:7", "UTF-8"},
                 {"x^2", "x^^2", "case.prm:4", "a = x^^2"},
                 {"set p = 1", "set p = 1\nset P = 1", "case.prm:17", "twice", "case.prm:16"}});
}

BOOST_AUTO_TEST_CASE(decimal_commas_and_assignments_are_refused)
{
  check_refused({{"1e-3", "0,2", "case.prm:3: End time = 0,2", "decimal comma", "0.2"},
                 {"2 + b", "0,125", "case.prm:15: Initial state/rho", "decimal comma"},
                 {"1, 2*pi", "1,5, 2", "Upper corner", "decimal comma"},
                 {"1, 2*pi", "1,5; 2", "Upper corner", "decimal comma"},
                 {"2 + b", "if(x = 3, 1, 2)", "=="}});
}

BOOST_AUTO_TEST_CASE(errors_of_syntax_and_of_value_are_reported_together)
{
  const auto work = [&] { load(edited("Cells", "Cels"), {"End time=1,5", "Scheme/CFL=5"}); };
  BOOST_TEST(lacks(refusal_of(work), {"case.prm:12", "--set: End time", "--set: Scheme/CFL"}) ==
             "");
}

BOOST_AUTO_TEST_CASE(includes_are_relative_to_their_file_and_can_be_overridden)
{
  write("parts/clean.prm", edited("  set Cells = 64, 64", "include deep/cells.prm"));
  write("parts/deep/cells.prm", "set Cells = 64, 64");
  BOOST_TEST(fingerprint(load("include parts/clean.prm")) == expected);

  const Settings settings = load("include \"parts/clean.prm\"\nset End time = 2", {"Scheme/CFL=1"});
  BOOST_TEST(settings.end_time == 2.);
  BOOST_TEST(locate(settings, "End time") == "case.prm:2: End time");
  BOOST_TEST(settings.origins.at("Mesh/Cells") == "parts/deep/cells.prm:1");
  BOOST_TEST(settings.origins.at("Boundaries/Top") == "parts/clean.prm:19");
  BOOST_TEST(settings.origins.at("Scheme/CFL") == "--set");
}

BOOST_AUTO_TEST_CASE(one_definition_is_replaced_in_its_place)
{
  const std::string changed = fingerprint(load(edited("a = x^2", "a = y + 2")));
  BOOST_TEST(changed != expected);
  BOOST_TEST(fingerprint(load(clean, {"Definitions/a=1", "definitions/a = y + 2"})) == changed);
  write("clean.prm", clean);
  BOOST_TEST(fingerprint(load("include clean.prm\nset Definitions/a = y + 2")) == changed);

  const auto refusal = [&](const char *option) {
    return refusal_of([&] { load(clean, {option}); });
  };
  BOOST_TEST(lacks(refusal("Definitions/A=1"), {"--set: Definitions/A is not", "a or b"}) == "");
  BOOST_TEST(lacks(refusal("Definitions/a=b"), {"case.prm:4 and --set", "unknown name b"}) == "");
  for (const char *option : {"Definitions/a=", "Definitions/a=1; c = 2"})
    BOOST_TEST(lacks(refusal(option), {"exactly one formula"}) == "");
}

BOOST_AUTO_TEST_CASE(what_is_no_case_file_is_refused_by_name)
{
  write("other.prm", "include ./case.prm");
  check_refused({{"# A comment.", "include case.prm", "case.prm:1", "includes itself"},
                 {"# A comment.", "include other.prm", "other.prm:1", "includes itself"},
                 {"set End time = 1e-3", "include absent.prm", "case.prm:3", "absent.prm cannot"}});
  BOOST_TEST(lacks(refusal_of([&] { read(folder); }), {folder, "is a folder"}) == "");
  BOOST_TEST(lacks(refusal_of([&] { read(folder / "absent"); }), {"absent cannot be read"}) == "");
  for (const char *text : {"", "\xEF\xBB\xBF\n# Nothing.\n"})
    BOOST_TEST(lacks(refusal_of([&] { load(text); }), {"case.prm is empty"}) == "");
}

BOOST_AUTO_TEST_CASE(oversized_input_is_refused_against_a_limit)
{
  std::filesystem::resize_file(write("huge.prm", clean), 1'000'000'000);
  BOOST_TEST(lacks(refusal_of([&] { read(folder / "huge.prm"); }), {"limit of 16 MB"}) == "");
  check_refused({{"1e-3", std::string(10000, '(') + "1" + std::string(10000, ')'), "limit"},
                 {"1e-3", std::string(limits::line_bytes, '1'), "case.prm:3", "limit of 4 MB"}});

  // Each file includes the next twice: first too many files, then too deep.
  for (const int depth : {12, 40})
    {
      for (int i = 0; i < depth; ++i)
        write(std::to_string(i), repeat("include " + std::to_string(i + 1) + "\n", 2));
      write(std::to_string(depth), "");
      BOOST_TEST(lacks(refusal_of([&] { load("include 0"); }), {"limit"}) == "");
    }
  BOOST_TEST(refusal_of([&] { load(repeat("junk\n", 10000)); }).size() < 5000U);
}

BOOST_AUTO_TEST_CASE(the_used_parameters_read_back_whatever_the_names)
{
  for (const std::string name :
       {"a & <b>", "it's \"so\"", "\"so\"", "'a'", "#1", "a\\", "a  –\tb "})
    for (const Overrides &overrides : {Overrides{}, {"Output/Directory= " + name + "/#"}})
      {
        const Case first = read(write(name + "/" + name + ".prm", clean), overrides);
        BOOST_TEST(first.settings.name == name);
        BOOST_TEST(first.settings.output.directory ==
                   (overrides.empty() ? "output/" + name : name + "/#"));
        BOOST_TEST(fingerprint(load(first.parameters)) == fingerprint(first.settings));
      }
}

BOOST_AUTO_TEST_CASE(mutated_cases_load_and_read_back_or_are_refused)
{
  const std::vector<std::string> pieces = {
    "",  "\n", "\r", "\\\n", "#", "=", "\"",    "(",    ")",        ",",    ";",        "-",
    "0", "9",  "e9", "x",    " ", "/", "end\n", "set ", "include ", "\xFF", "\xE2\x88", {'\0'}};
  std::mt19937 random(4);
  int n_loaded = 0;
  write("speed-limit.csv", contents(TERCET_SOURCE_DIR "/prm/examples/speed-limit.csv"));
  for (const auto &path : shipped_cases())
    for (int trial = 0; trial < 50; ++trial)
      {
        std::string text = contents(path);
        for (auto n = 1 + random() % 3; n > 0; --n)
          {
            const std::size_t at = random() % text.size();
            const std::size_t length = random() % 4;
            const std::string copy = text.substr(random() % text.size(), 8);
            text.replace(at, length, random() % 4 == 0 ? copy : pieces[random() % pieces.size()]);
          }
        Case loaded;
        if (refusal_of([&] { loaded = read(write("case.prm", text)); }) != "accepted")
          continue;
        ++n_loaded;
        std::string again;
        const auto read_back = [&] { again = fingerprint(load(loaded.parameters)); };
        BOOST_TEST_REQUIRE(refusal_of(read_back) == "accepted", text << loaded.parameters);
        BOOST_TEST_REQUIRE(again == fingerprint(loaded.settings));
      }
  BOOST_TEST(n_loaded > 20);
}

BOOST_AUTO_TEST_SUITE_END()
