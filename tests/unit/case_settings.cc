#include <tercet/base/config.h>
#include <tercet/keys/declarations.h>

#include "case_fixture.h"

#include <boost/test/unit_test.hpp>

#include <cmath>

using namespace tercet::internal;
using namespace tercet::internal::testing;

namespace case_settings
{
  constexpr const char *sod = TERCET_SOURCE_DIR "/prm/examples/sod.prm";
  constexpr const char *blast = TERCET_SOURCE_DIR "/prm/examples/blast.prm";
  constexpr const char *burgers = TERCET_SOURCE_DIR "/prm/examples/burgers-2d.prm";

  struct Refusal
  {
    std::vector<std::string> overrides;

    /// Of the one message that they must get.
    std::vector<std::string> parts;
  };

  struct Fixture : CaseFixture
  {
    void check_refused(const char *path, const std::vector<Refusal> &rows) const
    {
      for (const auto &row : rows)
        {
          const std::string message = refusal_of([&] { read(path, row.overrides); });
          BOOST_TEST(lacks(message, row.parts) == "");
          BOOST_TEST(message.find("\n\n") == std::string::npos, message);
        }
    }
  };

  Settings burgers_from_code()
  {
    Settings settings;
    settings.dimension = 1;
    settings.equation.name = "burgers";
    settings.mesh.axes[0].upper = 1.;
    settings.mesh.axes[0].cells = 10;
    settings.initial_state.evaluate = [](const Point &, double, double *u) { *u = 1.; };
    settings.boundaries[0].kind = settings.boundaries[1].kind = BoundaryKind::periodic;
    return settings;
  }
} // namespace case_settings

BOOST_FIXTURE_TEST_SUITE(case_settings, Fixture)

BOOST_AUTO_TEST_CASE(every_shipped_case_loads_and_reads_back)
{
  BOOST_TEST(!shipped_cases().empty());
  for (const auto &path : shipped_cases())
    {
      const Case first = read(path);
      const Case second = read(write("parameters.prm", first.parameters));
      BOOST_TEST(fingerprint(second.settings) == fingerprint(first.settings));
      BOOST_TEST(second.parameters == first.parameters);
    }
}

BOOST_AUTO_TEST_CASE(the_documented_defaults_are_those_of_the_settings)
{
  Settings expected = burgers_from_code();
  expected.scheme.flux = "HLL";
  expected.output.directory = "output/case";
  expected.output.vtu = expected.output.csv = true;
  expected.output.png = TERCET_WITH_CAIRO != 0;
  const Settings loaded = load(documented_defaults(vocabulary),
                               {"Dimension=1",
                                "End time=0",
                                "Equation/Name=burgers",
                                "Mesh/Lower corner=0",
                                "Mesh/Upper corner=1",
                                "Mesh/Cells=10",
                                "Initial state/u=1",
                                "Boundaries/All=periodic"});
  BOOST_TEST(fingerprint(loaded) == fingerprint(expected));
}

BOOST_AUTO_TEST_CASE(keys_reach_their_settings_and_read_back)
{
  const Case loaded = read(blast,
                           {"Dimension=3",
                            "Definitions=n = 3; c = sqrt(gamma)",
                            "Equation/Gamma=(n + 2)/n",
                            "Equation/Gravity=0, 0, -c",
                            "Mesh/Lower corner=0 0 0",
                            "Mesh/Upper corner=1 2 3",
                            "Mesh/Cells=8x12x4",
                            "Mesh/Cells per block=4, 6, 4",
                            "Mesh/Y map=y^2",
                            "Mesh/Z faces=0, 1/3, 1, 2, n",
                            "Mesh/Seed=18446744073709551615",
                            "Refinement/Variable=Momentum Z, RHO p",
                            "Refinement/Highest level=1 + z*t",
                            "Scheme/Largest step=1/8",
                            "Refinement/Threshold=none",
                            "Refinement/Region=z < t",
                            "Boundaries/Front=prescribed",
                            "Boundary state/rho=1",
                            "Boundary state/w=z",
                            "Boundary state/p=t",
                            "Scheme/Alpha=1 2 3 4 5",
                            "Scheme/Flux=hllc",
                            "Output/Formats=CSV",
                            "Output/Picture slice=Y = 3",
                            "Output/Picture window=0, 1, 2, 3",
                            "Checkpoint/Stop after steps=1e10"});
  const Settings &s = loaded.settings;
  BOOST_TEST(s.equation.gamma == 5. / 3.);
  BOOST_TEST(s.equation.gravity[2] == -std::sqrt(5. / 3.));
  BOOST_TEST(s.mesh.axes[1].cells_per_block == 6);
  BOOST_TEST((!s.mesh.axes[0].map && s.mesh.axes[1].map(2.) == 4.));
  BOOST_TEST((s.mesh.axes[2].faces == std::vector{0., 1. / 3., 1., 2., 3.}));
  BOOST_TEST(s.mesh.seed == UINT64_MAX);
  BOOST_TEST(s.refinement.variable == "momentum_z, rho, p");
  BOOST_TEST(s.refinement.highest_level.evaluate({0., 0., 2.}, 3.) == 7.);
  BOOST_TEST(s.scheme.largest_step.value() == 0.125);
  BOOST_TEST(std::isinf(s.refinement.threshold.value()));
  BOOST_TEST((s.boundaries[4].kind == BoundaryKind::wall));
  BOOST_TEST((s.boundaries[5].kind == BoundaryKind::prescribed));
  BOOST_TEST(s.scheme.flux == "HLLC");
  BOOST_TEST((s.output.csv && !s.output.vtu && !s.output.png));
  BOOST_TEST((s.output.picture.slice_direction == 1 && s.output.picture.slice_position == 3.));
  BOOST_TEST(s.checkpoint.stop_after_steps == 10'000'000'000);

  std::array<double, 5> primitive = {};
  s.boundary_state.evaluate({1., 2., 3.}, 4., primitive.data());
  BOOST_TEST((primitive == std::array{1., 0., 0., 3., 4.}));
  BOOST_TEST(fingerprint(load(loaded.parameters)) == fingerprint(s));
}

BOOST_AUTO_TEST_CASE(an_equation_of_ones_own_brings_its_variables_as_keys)
{
  vocabulary.equations.push_back({"thin film", 2, {"h", "q"}, {"h", "H", "u"}, {"H"}, {"Roe"}});
  const std::string name = "Equation/Name=Thin_Film";
  const Settings settings = read(burgers, {name, "Initial state/h=2"}).settings;
  std::array<double, 3> primitive = {};
  settings.initial_state.evaluate({}, 0., primitive.data());
  BOOST_TEST((primitive == std::array{2., 0., 1.}));
  BOOST_TEST(settings.scheme.flux == "Roe");
  check_refused(burgers, {{{name}, {"Initial state/h is missing"}}});
  check_refused(sod, {{{name}, {"not available in 1D", "Dimension = 2"}}});
}

BOOST_AUTO_TEST_CASE(a_bad_mesh_is_refused_with_values_that_would_work)
{
  check_refused(
    sod,
    {{{"Mesh/Cells=100", "Mesh/Cells per block=16"},
      {"does not divide", "10, 20, 25", "96 or 112"}},
     {{"Mesh/Cells per block=1"}, {"at least 2", "2, 4, 5"}},
     {{"Mesh/Cells per block=0"}, {"or auto"}},
     {{"Mesh/Cells per block=25", "Refinement/Levels=1"}, {"even", "16, 20, 40"}},
     {{"Mesh/Cells=97", "Refinement/Levels=1"}, {"no divisor", "96 or 104"}},
     {{"Mesh/Cells=100/3"}, {"whole", "33 or 34"}},
     {{"Mesh/Upper corner=0"}, {"above Mesh/Lower corner"}},
     {{"Mesh/Lower corner=0.5 - 1e-15", "Mesh/Upper corner=0.5 + 1e-15"}, {"cannot resolve"}},
     {{"Mesh/X map=x + sin(10*x)"}, {"X map folds", "x = 0.1675"}},
     {{"Mesh/X map=log(x)"}, {"not finite", "x = 0 "}},
     {{"Mesh/X faces=0, 0.5, 1"}, {"401 faces", "Cells to 2"}},
     {{"Mesh/Cells=2", "Mesh/X faces=0, 1, 1"}, {"does not rise from entry 2"}},
     {{"Mesh/Cells=2", "Mesh/X faces=0, 1, 2"}, {"corners are at 0 and 1"}},
     {{"Mesh/X map=x^2", "Mesh/X faces=0, 1"}, {"together"}},
     {{"Mesh/Jitter=0.5"}, {"less than 0.5"}}});
  check_refused(burgers,
                {{{"Mesh/Cells=128x1"}, {"Dimension = 1"}}, {{"Mesh/Cells=128"}, {"128, 128"}}});
}

BOOST_AUTO_TEST_CASE(values_out_of_range_are_refused_with_the_range)
{
  check_refused(sod,
                {{{"Dimension=4"}, {"1, 2 or 3"}},
                 {{"Dimension=two"}, {"1, 2 or 3"}},
                 {{"End time=-1"}, {"0 or more"}},
                 {{"Equation/Gamma=1"}, {"--set: Equation/Gamma = 1 ", "1.4"}},
                 {{"Scheme/CFL=5"}, {"at most 1"}},
                 {{"Scheme/CFL=0"}, {"above 0"}},
                 {{"Scheme/Alpha=-1"}, {"0 or more"}},
                 {{"Scheme/Alpha=7,9"}, {"rho, momentum_x, energy", "decimal comma"}},
                 {{"Boundaries/Left=periodic"}, {"Boundaries/Right is not"}},
                 {{"Boundaries/All=", "Boundaries/Left=wall"}, {"no rule for Right"}},
                 {{"Refinement/Variable=density"}, {"rho, u, p, momentum_x or energy"}},
                 {{"Refinement/Interval=0"}, {"1 or more"}},
                 {{"Exact solution/Position=1"}, {"between 0 and 1"}},
                 {{"Equation/Gravity=-1"}, {"riemann", "without gravity"}},
                 {{"Output/Formats=vtk"}, {"Did you mean vtu?"}},
                 {{"Output/Picture variable=energy"}, {"p or level"}},
                 {{"Output/Picture window=2, 3"}, {"misses the domain"}},
                 {{"Output/Picture window=0, 1, 0, 1"}, {"lower x, upper x."}},
                 {{"Output/Picture range=1, 0"}, {"rising"}},
                 {{"Output/Picture range=0, 1", "Output/Picture log scale=true"}, {"above 0"}},
                 {{"Checkpoint/Steps=-1"}, {"0 or more"}}});
}

BOOST_AUTO_TEST_CASE(sizes_beyond_the_limits_are_refused)
{
  check_refused(sod,
                {{{"Refinement/Levels=40"}, {"limit of 16"}},
                 {{"Mesh/Cells=1e12"}, {"limit"}},
                 {{"Mesh/Cells=2^20 + 4", "Refinement/Levels=10"}, {"at most 1048576"}},
                 {{"Mesh/Cells=1e9", "Mesh/X map=x^2"}, {"at most 10000000"}},
                 {{"Output/Interval=1e-9"}, {"frames", "limit"}},
                 {{"Output/Picture width=1e6"}, {"pixels"}}});
  BOOST_CHECK_NO_THROW(read(sod, {"Mesh/Cells=2^20", "Refinement/Levels=10"}));
}

BOOST_AUTO_TEST_CASE(keys_that_do_not_apply_are_refused_and_not_ignored)
{
  check_refused(blast,
                {{{"Initial state/w=1"}, {"Initial state/w", "2D", "rho, u, v or p"}},
                 {{"Mesh/Z map=2*z"}, {"Z map", "2D"}},
                 {{"Mesh/Z faces=0, 1"}, {"Z faces", "2D"}},
                 {{"Boundaries/Front=wall"}, {"Front", "2D"}},
                 {{"Output/Picture slice=y"}, {"slice", "2D"}},
                 {{"Equation/Velocity=1, 0"}, {"Velocity", "for euler"}},
                 {{"Exact solution/rho=1"}, {"Kind = formulas"}},
                 {{"Exact solution/Position=0.1"}, {"Kind = riemann"}},
                 {{"Boundary state/rho=1", "Boundary state/p=1"}, {"no side is prescribed"}}});
  check_refused(burgers,
                {{{"Scheme/Flux=HLLC"}, {"HLL or Rusanov"}},
                 {{"Equation/Gamma=5/3"}, {"Gamma", "for burgers"}},
                 {{"Equation/Gravity=0, -1"}, {"Gravity", "for burgers"}},
                 {{"Exact solution/Kind=riemann", "Exact solution/Position=0"}, {"only euler"}},
                 {{"Exact solution/Kind=formulas"}, {"Exact solution/u is missing"}},
                 {{"Equation/Name=advection"}, {"Velocity is required"}}});
}

BOOST_AUTO_TEST_CASE(the_keys_of_laws_and_gases_get_one_message_for_one_slip)
{
  check_refused(TERCET_SOURCE_DIR "/prm/examples/acoustics.prm",
                {{{"Equation/Name=formula"}, {"Did you mean formulas?"}},
                 {{"Equation/Variables=p, u, v, t"}, {"'t'", "has a meaning"}},
                 {{"Equation/Variables=p, u, v, u"}, {"u twice"}},
                 {{"Equation/Variables=p,u,v,a,b,d,e,f,g,h,i,j,k,l,m,n,o"}, {"limit of 16"}},
                 {{"Equation/Variables=", "Equation/Variable=p, u, v"}, {"Did you mean"}},
                 {{"Equation/Y speeds="}, {"Y speeds is required"}},
                 {{"Equation/X speeds=c"}, {"two entries"}},
                 {{"Equation/Z speeds=-1, 1"}, {"Z speeds", "2D"}},
                 {{"X flux/q=1"}, {"X flux/q is not a key", "p, u or v"}},
                 {{"Equation/Admissible=p > x"}, {"position or time"}},
                 {{"Equation/Wall negates=u"}, {"each direction"}},
                 {{"Initial state/p=u"}, {"variable u"}},
                 {{"Equation/Diffusivity=1"}, {"single variable"}},
                 {{"Mesh/Geometry=cylindrical"}, {"under Source"}},
                 {{"Equation/Viscosity=1"}, {"Viscosity", "for formulas"}},
                 {{"Background state/p=t"}, {"depends on t"}}});
  check_refused(sod,
                {{{"Source/p=1"}, {"rho, momentum_x or energy"}},
                 {{"Source/energy=1"}, {"riemann"}},
                 {{"X flux/rho=1"}, {"X flux/rho", "for euler"}},
                 {{"Equation/Tracers=p"}, {"'p'"}},
                 {{"Equation/Gravity=t", "Exact solution/Kind=none", "Exact solution/Position="},
                  {"depends on t"}},
                 {{"Boundaries/Wall temperature=1"}, {"no side is noslip"}}});
}

BOOST_AUTO_TEST_CASE(settings_from_code_meet_the_same_rules)
{
  Settings settings = burgers_from_code();
  BOOST_CHECK_NO_THROW(validate(settings, vocabulary));

  settings.end_time = NAN;
  settings.scheme.cfl = NAN;
  settings.mesh.axes[0].map = [](const double x) { return -x; };
  settings.mesh.axes[1].cells = 8;
  settings.initial_state = {};
  settings.boundaries[1].kind.reset();
  const std::string message = refusal_of([&] { validate(settings, vocabulary); });
  BOOST_TEST(lacks(message, {"End time", "CFL", "folds", "8 in y", "Initial state", "Right"}) ==
             "");
}

BOOST_AUTO_TEST_SUITE_END()
