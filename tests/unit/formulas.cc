#include <tercet/base/limits.h>
#include <tercet/formulas/row_evaluator.h>
#include <tercet/formulas/scope.h>

#include "case_fixture.h"

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <random>

using namespace tercet::internal;
using namespace tercet::internal::testing;

namespace formulas
{
  using Arithmetic = std::function<double(double x, double y, double t)>;

  StateFunction state_of(const std::string &text, const std::string &definitions = "")
  {
    Scope scope(2);
    scope.add_constant("gamma", 1.4);
    BOOST_TEST_REQUIRE(join(scope.define(definitions), "\n") == "");
    return Scope::state({scope.field(text)});
  }

  Arithmetic function_of(const std::string &text, const std::string &definitions = "")
  {
    return [state = state_of(text, definitions)](const double x, const double y, const double t) {
      double value = 0.;
      state.evaluate({x, y, 0.}, t, &value);
      return value;
    };
  }

  double value_at(const double x, const std::string &text)
  {
    return function_of(text)(x, 0., 0.);
  }

  /// A random formula, and the same arithmetic in C++.
  std::pair<std::string, Arithmetic> random_formula(std::mt19937 &random, const int depth)
  {
    const double c = static_cast<double>(random() % 40) / 10.;
    if (depth == 0)
      return std::vector<std::pair<std::string, Arithmetic>>{
        {"x", [](double x, double, double) { return x; }},
        {"y", [](double, double y, double) { return y; }},
        {"t", [](double, double, double t) { return t; }},
        {to_exact_text(c), [c](double, double, double) { return c; }},
        {"pi", [](double, double, double) { return M_PI; }}}[random() % 5];

    using Operation = double (*)(double, double, double);
    static const std::vector<std::pair<std::string, Operation>> patterns = {
      {"A - B - C", [](double a, double b, double c) { return a - b - c; }},
      {"A + B*C", [](double a, double b, double c) { return a + b * c; }},
      {"(A - B)*C", [](double a, double b, double c) { return (a - b) * c; }},
      {"A/-B*C", [](double a, double b, double c) { return a / -b * c; }},
      {"-A^2 - -B", [](double a, double b, double) { return -(a * a) + b; }},
      {"3^-sin(A)*B", [](double a, double b, double) { return std::pow(3., -std::sin(a)) * b; }},
      {"if(A, B, C)", [](double a, double b, double c) { return a != 0. ? b : c; }},
      {"A < 1 ? B : C + 1", [](double a, double b, double c) { return a < 1. ? b : c + 1.; }},
      {"A > 1 || B && C",
       [](double a, double b, double c) { return 1. * (a > 1. || (b != 0. && c != 0.)); }}};
    const auto &[pattern, operation] = patterns[random() % patterns.size()];
    std::string text = "(" + pattern + ")";
    std::array<Arithmetic, 3> parts;
    for (int i = 0; i < 3; ++i)
      {
        const auto part = random_formula(random, static_cast<int>(random() % depth));
        if (const std::size_t at = text.find("ABC"[i]); at != std::string::npos)
          text.replace(at, 1, part.first);
        parts[i] = part.second;
      }
    return {text, [parts, apply = operation](const double x, const double y, const double t) {
              return apply(parts[0](x, y, t), parts[1](x, y, t), parts[2](x, y, t));
            }};
  }
} // namespace formulas

BOOST_AUTO_TEST_SUITE(formulas)

BOOST_AUTO_TEST_CASE(formulas_give_the_bits_of_the_same_arithmetic_whatever_came_before)
{
  std::mt19937 random(1);
  const auto coordinate = [&] { return static_cast<double>(random() % 3) * 0.7 - 0.7; };
  for (int trial = 0; trial < 300; ++trial)
    {
      const auto first = random_formula(random, 3);
      const auto second = random_formula(random, 3);
      const Arithmetic function = function_of("a - " + second.first, "a = " + first.first + " + x");
      for (int call = 0; call < 20; ++call) // Few distinct points, so that inputs often repeat.
        {
          const std::array<double, 3> p = {coordinate(), coordinate(), coordinate()};
          const double expected = std::apply(first.second, p) + p[0] - std::apply(second.second, p);
          const double value = std::apply(function, p);
          BOOST_TEST_REQUIRE((value == expected || (std::isnan(value) && std::isnan(expected))),
                             first.first << " and " << second.first);
        }
    }
}

BOOST_AUTO_TEST_CASE(rows_give_the_bits_of_points_whatever_came_before)
{
  std::mt19937 random(5);
  const auto coordinate = [&] { return static_cast<double>(random() % 3) * 0.7 - 0.7; };
  for (int trial = 0; trial < 300; ++trial)
    {
      Scope scope(2);
      scope.add_variables({"q"}, "");
      const std::string shared = random_formula(random, 3).first;
      const std::vector<Formula> formulas = {
        scope.number(shared),
        scope.number("x"),
        scope.number("min(q, " + shared + ") - " + random_formula(random, 3).first + "*q")};
      Evaluator at_point(formulas);
      RowEvaluator rows(formulas, 11);

      std::array<double, 11> x = {};
      std::array<double, 11> q = {};
      for (int call = 0; call < 12; ++call)
        {
          std::generate(q.begin(), q.end(), coordinate);
          if (call % 4 == 0)
            std::generate(x.begin(), x.end(), coordinate);
          const PointRow row = {
            call % 5 == 3 ? 3 : 11, x.data(), coordinate(), 0., call < 6 ? 0.7 : 0., q.data(), 0};
          rows(row);
          for (int i = 0; i < row.count; ++i)
            {
              std::array<double, 3> values = {};
              at_point({x[i], row.y, 0.}, row.time, &q[i], values.data());
              for (int k = 0; k < 3; ++k)
                BOOST_TEST_REQUIRE(
                  (rows[k][i] == values[k] || (std::isnan(rows[k][i]) && std::isnan(values[k]))),
                  shared);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(a_definition_wins_over_variables_and_newer_words)
{
  Scope scope(1);
  scope.add_variables({"rho", "u", "p"}, "T = p/rho");
  const std::array state = {2., 0., 6.};
  BOOST_TEST(scope.law("T").evaluate({}, 0., state.data()) == 3.);
  BOOST_TEST(lacks(refusal_of([&] { scope.field("1 + u"); }), {"variable u"}) == "");

  BOOST_TEST(scope.define("T = 1; rho = 10; inlet = 100; random = 1000; noslip = wall").empty());
  BOOST_TEST(scope.constant("T + rho + inlet + random") == 1111.);
  BOOST_TEST((scope.boundary("noslip").kind == BoundaryKind::wall));
}

BOOST_AUTO_TEST_CASE(a_cases_own_names_win_over_the_functions_of_deal_ii)
{
  Scope scope(1);
  scope.add_variables({"csc"}, "");
  scope.add_function("cot", std::make_shared<Table>("cot", "cot.csv", "0,0\n1,100\n"));
  BOOST_TEST(Scope::is_free("csc"));
  BOOST_TEST(scope.define("sec = 1; int = 10").empty());
  const double state = 1000.;
  BOOST_TEST(scope.law("sec + int + cot(1) + csc + int(0.5)").evaluate({}, 0., &state) == 1112.);
}

BOOST_AUTO_TEST_CASE(a_long_chain_of_definitions_follows_its_inputs)
{
  std::string definitions = "a0 = x";
  for (std::size_t i = 1; i < limits::definitions; ++i)
    definitions += "; a" + std::to_string(i) + " = a" + std::to_string(i - 1) + " + y";
  const Arithmetic last = function_of("a" + std::to_string(limits::definitions - 1), definitions);
  for (const double x : {0., 5.})
    for (const double y : {1., 2., 2., 0.})
      BOOST_TEST(last(x, y, 0.) == x + (limits::definitions - 1) * y);
  BOOST_TEST(lacks(Scope().define(definitions + "; b = 1").at(0), {"limit of 1000"}) == "");
}

BOOST_AUTO_TEST_CASE(mirrored_points_give_mirrored_bits)
{
  const Arithmetic odd = function_of("(x - 0.5)*3.1/7 + asinh(x - 0.5) + (x - 0.5)^3");
  const Arithmetic radial = function_of("exp(-(x^2 + y^2)/0.3)");
  std::mt19937 random(2);
  for (int trial = 0; trial < 1000; ++trial)
    {
      const double a = std::ldexp(random(), -33);
      const double b = std::ldexp(random(), -33);
      BOOST_TEST_REQUIRE(odd(0.5 + a, 0., 0.) == -odd(0.5 - a, 0., 0.));
      BOOST_TEST_REQUIRE(radial(a, b, 0.) == radial(-b, a, 0.));
    }
}

BOOST_AUTO_TEST_CASE(powers_bind_tighter_than_signs_and_from_the_right)
{
  BOOST_TEST(value_at(3., "-x^2") == -9.);
  BOOST_TEST(value_at(3., "-x**3") == -27.);
  BOOST_TEST(value_at(3., "-2^x") == -8.);
  BOOST_TEST(value_at(3., "(-2)^x") == -8.);
  BOOST_TEST(value_at(3., "2^x^2") == 512.);
  BOOST_TEST(value_at(2., "x^2^3") == 256.);
  BOOST_TEST(value_at(2., "1/x^-x*3") == 12.);
}

BOOST_AUTO_TEST_CASE(tests_are_not_rounded_and_the_other_branch_does_not_matter)
{
  BOOST_TEST(value_at(0.2, "if(x, 1, 2)") == 1.);
  BOOST_TEST(value_at(0., "if(0.2 && 0.3, 1, 2)") == 1.);
  BOOST_TEST(value_at(-1., "if(x > 0, sqrt(x), 7)") == 7.);
  BOOST_TEST(value_at(-1., "if(x > 0, 0/0, 7)") == 7.);
  BOOST_TEST(function_of("if(x > 0, root, 7)", "root = sqrt(x)")(-1., 0., 0.) == 7.);
}

BOOST_AUTO_TEST_CASE(constants_and_functions_have_their_mathematical_values)
{
  BOOST_TEST(value_at(0., "pi") == M_PI);
  BOOST_TEST(value_at(0., "_pi") == M_PI);
  BOOST_TEST(value_at(0., "gamma") == 1.4);
  BOOST_TEST(value_at(M_E, "log(x)") == 1.);
  BOOST_TEST(value_at(-1.5, "floor(x) + 10*ceil(x)") == -12.);
  BOOST_TEST(value_at(3., "POW(x, 2) + max(1, x, 2) + min(x,4)") == 15.);
  BOOST_TEST(std::abs(value_at(1., "erf(x)") - 0.8427007929497149) < 1e-15);
  for (const char *thousandth : {"1d-3", "1.E-3", ".1D-2", "+0.001", "--1e-03"})
    BOOST_TEST(value_at(0., thousandth) == 1e-3);
  BOOST_TEST(value_at(0., "5e-324") == std::numeric_limits<double>::denorm_min());
}

BOOST_AUTO_TEST_CASE(dependence_on_time_is_traced_through_definitions)
{
  const std::string definitions = "a = x - t; b = 2*a; c = x + y; tt = 1";
  BOOST_TEST(state_of("b + 1", definitions).depends_on_time);
  BOOST_TEST(!state_of("c*tt", definitions).depends_on_time);
  BOOST_TEST(Scope().region("x < t").depends_on_time);
  BOOST_TEST(!Scope().boundary("x < 1 ? wall : outflow").choice.depends_on_time);
}

BOOST_AUTO_TEST_CASE(what_would_be_misread_is_refused_with_its_cause)
{
  const std::vector<std::array<std::string, 2>> table = {{"0,125", "decimal comma"},
                                                         {"(1,5)*x", "decimal comma"},
                                                         {"sin(0,5)", "decimal comma"},
                                                         {"if(x < 0.5, 1, 0,125)", "decimal comma"},
                                                         {"max(x, 0,5)", "decimal comma"},
                                                         {"if(x = 3, 1, 2)", "=="},
                                                         {"x = 3", "=="},
                                                         {"0 < x < 1", "&&"},
                                                         {"x > 0 &| y > 0", "'|'"},
                                                         {"2x", "* for a product"},
                                                         {"2(x + 1)", "* for a product"},
                                                         {"(x + 1", "')'"},
                                                         {"x +", "ends"},
                                                         {"1.2.3", "malformed"},
                                                         {"1e999", "1e308"},
                                                         {"1e-999", "1e308"},
                                                         {"1/0", "not finite"},
                                                         {"z", "2D"},
                                                         {"gama", "gamma"},
                                                         {"sqr(x)", "sqrt"},
                                                         {"wall", "boundary"}};
  for (const auto &row : table)
    BOOST_TEST(lacks(refusal_of([&] { state_of(row[0]); }), {row[1]}) == "");
}

BOOST_AUTO_TEST_CASE(definitions_serve_constants_and_maps_if_they_depend_on_nothing_else)
{
  Scope scope(2);
  BOOST_TEST(scope.define("L = 2*pi; s = x/L; late = s + t;").empty());
  BOOST_TEST(scope.constant("L/2") == M_PI);
  BOOST_TEST(scope.map("s^2", 0)(M_PI) == 0.25);
  BOOST_TEST(lacks(refusal_of([&] { scope.constant("s"); }), {"depends on x"}) == "");
  BOOST_TEST(lacks(refusal_of([&] { scope.map("s", 1); }), {"depends on x"}) == "");
  BOOST_TEST(lacks(refusal_of([&] { scope.map("late", 0); }), {"depends on t"}) == "");
  for (const char *bad : {"L = 1", "t = 1", "sin = 1", "wall = 1", "a = a", "2 = 1", "b"})
    BOOST_TEST(scope.define(bad).size() == 1U, bad);
}

BOOST_AUTO_TEST_CASE(a_boundary_formula_can_give_only_outflow_wall_or_prescribed)
{
  Scope scope(2);
  scope.define("far = if(t < 1, Wall, outflow)");
  const BoundarySettings side = scope.boundary("if(x < 1/6, prescribed, (far))");
  BOOST_TEST((side.choice.evaluate({0.1, 0., 0.}, 0.) == BoundaryKind::prescribed));
  BOOST_TEST((side.choice.evaluate({0.2, 0., 0.}, 0.) == BoundaryKind::wall));
  BOOST_TEST((side.choice.evaluate({0.2, 0., 0.}, 2.) == BoundaryKind::outflow));
  for (const char *bad : {"2",
                          "x",
                          "wall + 1",
                          "-wall",
                          "far^2",
                          "max(wall, outflow)",
                          "if(x < 1, wall, 2)",
                          "if(wall, wall, wall)",
                          "if(x < 1, periodic, wall)"})
    BOOST_TEST(refusal_of([&] { scope.boundary(bad); }) != "accepted", bad);
}

BOOST_AUTO_TEST_CASE(formulas_work_up_to_the_limits_and_are_refused_beyond)
{
  const std::size_t n = limits::formula_length / 2 - 1;
  BOOST_TEST(value_at(0., "x" + repeat("+1", n)) == n);
  BOOST_TEST(value_at(1., "x" + repeat("+x^2", n / 2)) == 1 + n / 2);
  BOOST_TEST(lacks(refusal_of([&] { value_at(0., "x" + repeat("+1", n + 1)); }), {"limit"}) == "");
  for (const std::string open : {"(", "abs(", "if(x < 0, 0, "})
    {
      const auto nest = [&](const int depth) {
        return value_at(2., repeat(open, depth) + "x" + repeat(")", depth));
      };
      BOOST_TEST(nest(limits::bracket_depth) == 2.);
      for (const int depth : {limits::bracket_depth + 1, 10000})
        BOOST_TEST(lacks(refusal_of([&] { nest(depth); }), {"limit"}) == "");
    }
}

BOOST_AUTO_TEST_CASE(mutated_formulas_are_evaluated_or_refused_by_the_front_end)
{
  const std::vector<std::string> pieces = {"(", ")", ",", "?",   ":",    "-",    "^",  "**",
                                           "*", "<", "=", "&&",  ".",    "e",    "0",  "2",
                                           "x", "t", " ", "if(", "min(", "wall", "\"", "\xC3"};
  std::mt19937 random(3);
  int n_accepted = 0;
  for (int trial = 0; trial < 5000; ++trial)
    {
      std::string text = random_formula(random, 2).first;
      for (auto n = 1 + random() % 2; n > 0; --n)
        {
          const std::size_t at = random() % text.size();
          const std::size_t length = random() % 3;
          text.replace(at, length, pieces[random() % pieces.size()]);
        }
      const std::string outcome = refusal_of([&] { value_at(0.3, text); });
      n_accepted += outcome == "accepted" ? 1 : 0;
    }
  BOOST_TEST(n_accepted > 100);
}

BOOST_AUTO_TEST_SUITE_END()
