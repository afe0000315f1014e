#include <tercet/equation.h>
#include <tercet/equations/built_in.h>
#include <tercet/parameters.h>
#include <tercet/reconstruction.h>

#include "cases.h"

#include <deal.II/base/parameter_handler.h>

using namespace testing;
using tercet::BoundaryKind, tercet::InputError, tercet::Point, tercet::Settings, tercet::State;

namespace
{
  /// Sound waves, with only the required members.
  struct Acoustics
  {
    static constexpr int dimension = 1;
    static constexpr int n_components = 2;
    static inline std::vector<std::string> names = {"p", "u"};
    static std::vector<std::string> conserved_names() { return names; }

    double stiffness = 1.;

    template <typename Number>
    State<Number, 2> flux(const State<Number, 2> &q, int) const
    {
      return {stiffness * q[1], q[0]};
    }

    template <typename Number>
    tercet::WaveSpeeds<Number> wave_speeds(const State<Number, 2> &, int) const
    {
      return {-1., 1.};
    }
  };

  /// u_t + u_x = exp(-u), whose own numerical flux is `speed` times the upwind value.
  struct Reaction
  {
    static constexpr int dimension = 1;
    static constexpr int n_components = 1;
    static constexpr const char *numerical_flux_name = "upwind";
    static std::vector<std::string> conserved_names() { return {"u"}; }

    double speed = 1.;

    void declare_keys(tercet::EquationKeys &keys)
    {
      keys.add("Speed", speed, "a factor on the numerical flux.").at_least(0.).at_most(2.);
    }

    template <typename Number>
    State<Number, 1> flux(const State<Number, 1> &q, int) const
    {
      return q;
    }

    template <typename Number>
    tercet::WaveSpeeds<Number> wave_speeds(const State<Number, 1> &, int) const
    {
      return {1., 1.};
    }

    template <typename Number>
    State<Number, 1> source(const State<Number, 1> &q) const
    {
      return {tercet::lane_by_lane([](const double u) { return std::exp(-u); }, q[0])};
    }

    template <typename Number>
    State<Number, 1>
    numerical_flux(const State<Number, 1> &left, const State<Number, 1> &, int) const
    {
      return {speed * left[0]};
    }
  };

  /// Sound of speed 1, whose stated speeds hold only while `clock` is below 1. That variable
  /// counts the time, in tenths.
  struct Misstated
  {
    static constexpr int dimension = 1;
    static constexpr int n_components = 3;
    static std::vector<std::string> conserved_names() { return {"p", "u", "clock"}; }

    double later_speed;
    double later_claim;

    template <typename Number>
    State<Number, 3> flux(const State<Number, 3> &q, int) const
    {
      const Number speed = tercet::select(q[2] < 1., Number(1.), Number(later_speed));
      return {speed * q[1], speed * q[0], Number(0.)};
    }

    template <typename Number>
    tercet::WaveSpeeds<Number> wave_speeds(const State<Number, 3> &q, int) const
    {
      const Number claim = tercet::select(q[2] < 1., Number(1.), Number(later_claim));
      return {-claim, claim};
    }

    template <typename Number>
    State<Number, 3> source(const State<Number, 3> &) const
    {
      return {Number(0.), Number(0.), Number(10.)};
    }
  };

  /// The parabola, but flat at an extremum unless α lets it pass.
  struct Switched
  {
    template <typename Number>
    Number operator()(const Number behind,
                      const Number ahead,
                      const tercet::Widths<Number> &h,
                      const Number alpha) const
    {
      const Number parabola = h.parabola_behind * behind + h.parabola_ahead * ahead;
      const Number radius = alpha * h.widest_squared;
      const auto passes =
        behind * ahead > 0. || behind * behind + ahead * ahead <= 2.5 * radius * radius;
      return tercet::select(passes, parabola, Number(0.));
    }
  };

  const auto flat = [](const auto behind, auto, const auto &, double) { return 0. * behind; };

  tercet::Simulation simulate(const Settings &settings, const tercet::Extensions &extensions)
  {
    tercet::SimulationOptions options;
    options.extensions = extensions;
    tercet::Simulation simulation(settings, MPI_COMM_WORLD, options);
    simulation.run();
    return simulation;
  }

  /// A periodic interval whose initial state is its exact solution too.
  Settings line(const std::string &equation, const int cells, const tercet::StateFunction &exact)
  {
    Settings settings = unit_box(equation, 1, cells, BoundaryKind::periodic);
    settings.mesh.axes[0].cells_per_block = 16;
    settings.end_time = 0.5;
    settings.initial_state = exact;
    settings.exact_solution.kind = tercet::ExactSolutionSettings::Kind::initial_state;
    return settings;
  }

  Settings standing_wave(const int cells)
  {
    return line("acoustics", cells, [](const Point &x, const double t) {
      return std::array{std::cos(2. * M_PI * x[0]) * std::cos(2. * M_PI * t + 1.),
                        std::sin(2. * M_PI * x[0]) * std::sin(2. * M_PI * t + 1.)};
    });
  }

  /// Along a characteristic, exp(u) grows as t does.
  Settings reacting_wave(const int cells, const double speed = 1.)
  {
    return line("reaction", cells, [speed](const Point &x, const double t) {
      return std::log(t + std::exp(std::sin(2. * M_PI * (x[0] - speed * t))));
    });
  }

  tercet::Simulation misstated_pulse(const Misstated &equation)
  {
    tercet::SimulationOptions options;
    options.extensions = {tercet::make_equation("misstated", equation)};
    const Settings settings = line("misstated", 64, [](const Point &x, double) {
      return std::array{x[0] < 0.25 ? 1. : 0., 0., 0.};
    });
    return tercet::Simulation(settings, MPI_COMM_WORLD, options);
  }

  double order(const Settings &coarse, const Settings &fine, const tercet::Extensions &extensions)
  {
    return std::log2(simulate(coarse, extensions).errors()[0].l1 /
                     simulate(fine, extensions).errors()[0].l1);
  }
} // namespace

BOOST_AUTO_TEST_SUITE(extensions)

BOOST_AUTO_TEST_CASE(the_required_members_alone_give_third_order)
{
  BOOST_TEST(order(standing_wave(64),
                   standing_wave(128),
                   {tercet::make_equation("acoustics", Acoustics())}) > 2.9);
}

BOOST_AUTO_TEST_CASE(a_nonlinear_source_keeps_third_order)
{
  BOOST_TEST(order(reacting_wave(512),
                   reacting_wave(1024),
                   {tercet::make_equation("reaction", Reaction())}) > 2.9);
}

BOOST_AUTO_TEST_CASE(an_equations_own_flux_is_the_default_and_can_be_declined)
{
  const tercet::Extensions slow = {tercet::make_equation("reaction", Reaction{0.5})};
  BOOST_TEST(simulate(reacting_wave(64, 0.5), slow).errors()[0].l1 < 1e-3);
  Settings with_hll = reacting_wave(64);
  with_hll.scheme.flux = "HLL";
  BOOST_TEST(simulate(with_hll, slow).errors()[0].l1 < 1e-3);
}

BOOST_AUTO_TEST_CASE(an_equations_own_keys_reach_its_members_and_keep_their_rules)
{
  const tercet::Extensions own = {tercet::make_equation("reaction", Reaction())};
  Settings settings = reacting_wave(64, 0.5);
  settings.equation.constants["Speed"] = 0.5;
  BOOST_TEST(simulate(settings, own).errors()[0].l1 < 1e-3);

  settings.equation.constants["Speed"] = 3.;
  BOOST_TEST(refuses<InputError>("of at least 0 and at most 2", [&] { simulate(settings, own); }));
  settings.equation.constants = {{"Sped", 1.}};
  BOOST_TEST(refuses<InputError>("Equation/Sped is not a key", [&] { simulate(settings, own); }));
}

BOOST_AUTO_TEST_CASE(packs_give_a_users_equation_the_bits_of_doubles)
{
  const tercet::Extensions own = {tercet::make_equation("reaction", Reaction())};
  Settings scalar = reacting_wave(64);
  scalar.scheme.vectorize = false;
  BOOST_TEST(simulate(scalar, own).checksum() == simulate(reacting_wave(64), own).checksum());
}

BOOST_AUTO_TEST_CASE(a_reconstruction_without_slopes_is_first_order)
{
  Settings coarse = standing_wave(128);
  Settings fine = standing_wave(256);
  coarse.scheme.reconstruction = fine.scheme.reconstruction = "flat";
  const tercet::Extensions own = {tercet::make_equation("acoustics", Acoustics()),
                                  tercet::make_reconstruction("flat", flat)};
  BOOST_TEST(std::abs(order(coarse, fine, own) - 1.) < 0.05);
}

BOOST_AUTO_TEST_CASE(uniform_gas_is_not_reconstructed_even_at_walls_and_level_jumps)
{
  int calls = 0;
  const auto counting = [&calls](const auto behind, auto, const auto &, double) {
    ++calls;
    return 0. * behind;
  };
  const auto count_calls = [&](const int dimension, const double jump) {
    Settings settings = unit_box("euler", dimension, 16, BoundaryKind::wall);
    settings.end_time = 0.001;
    settings.scheme.reconstruction = "counting";
    settings.refinement.levels = 1;
    settings.refinement.region = [](const Point &x, double) { return x[0] + x[1] < 0.3; };
    settings.initial_state = [=](const Point &x, double, double *w) {
      std::fill_n(w, dimension + 2, 0.);
      w[0] = w[dimension + 1] = x[0] < 0.5 ? 1. : 1. + jump;
    };
    calls = 0;
    simulate(settings, {tercet::make_reconstruction("counting", counting)});
    return sum_over_ranks(calls);
  };
  for (const int dimension : {2, 3})
    {
      BOOST_TEST(count_calls(dimension, 0.) == 0.);
      BOOST_TEST(count_calls(dimension, 0.1) > 0.);
    }
}

BOOST_AUTO_TEST_CASE(a_flux_that_is_not_a_number_shows_in_a_uniform_state_too)
{
  const Settings still = line("acoustics", 64, [](const Point &, double) {
    return std::array{1., 0.};
  });
  BOOST_TEST(simulate(still, {tercet::make_equation("acoustics", Acoustics{1.})}).time() == 0.5);
  BOOST_CHECK_THROW(simulate(still, {tercet::make_equation("acoustics", Acoustics{std::nan("")})}),
                    tercet::RunError);
}

BOOST_AUTO_TEST_CASE(an_equation_that_blows_up_is_stopped_and_keeps_a_sound_state)
{
  tercet::Simulation simulation = misstated_pulse({4., 1.});
  BOOST_TEST(refuses<tercet::RunError>("has blown up", [&] { simulation.run(); }));
  BOOST_TEST(simulation.time() > 0.05);
  BOOST_TEST(simulation.errors()[0].linf < 2.);
}

BOOST_AUTO_TEST_CASE(an_equation_that_crawls_gets_a_warning_at_once)
{
  tercet::Simulation simulation = misstated_pulse({1., 1e6});
  simulation.step(0.05);
  BOOST_TEST(simulation.warnings().empty());
  for (int step = 0; step < 150; ++step)
    simulation.step();
  BOOST_TEST_REQUIRE(simulation.warnings().size() == 1U);
  BOOST_TEST(simulation.warnings()[0].find("crawls") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_reconstruction_gets_the_local_alpha_as_a_double_or_a_pack)
{
  const auto with_double = [](auto behind, const auto ahead, const auto &h, const double alpha) {
    return Switched()(behind, ahead, h, decltype(behind)(alpha));
  };
  const auto without_alpha = [=](const auto behind, const auto ahead, const auto &h, double) {
    return with_double(behind, ahead, h, 0.);
  };
  const tercet::Extensions own = {tercet::make_equation("acoustics", Acoustics()),
                                  tercet::make_reconstruction("double", with_double),
                                  tercet::make_reconstruction("number", Switched()),
                                  tercet::make_reconstruction("blind", without_alpha)};
  const auto run = [&](const std::string &name) {
    Settings settings = standing_wave(128);
    settings.scheme.reconstruction = name;
    return simulate(settings, own);
  };
  BOOST_TEST(run("double").checksum() == run("number").checksum());
  BOOST_TEST(run("double").errors()[0].linf < 0.5 * run("blind").errors()[0].linf);
}

BOOST_AUTO_TEST_CASE(a_reconstruction_named_mp5_takes_the_place_of_the_built_in_one)
{
  Settings settings = standing_wave(64);
  settings.scheme.reconstruction = "MP5";
  const tercet::Extension acoustics = tercet::make_equation("acoustics", Acoustics());
  BOOST_TEST(simulate(settings, {acoustics}).errors()[0].l1 < 1e-4);
  settings.scheme.variant = tercet::SchemeVariant::paper;
  BOOST_TEST(
    simulate(settings, {acoustics, tercet::make_reconstruction("MP5", flat)}).errors()[0].l1 >
    1e-2);
}

BOOST_AUTO_TEST_CASE(a_system_that_names_no_reflection_refuses_walls)
{
  Settings settings = standing_wave(32);
  settings.boundaries[0].kind = settings.boundaries[1].kind = BoundaryKind::wall;
  BOOST_TEST(refuses<InputError>("normal_component", [&] {
    simulate(settings, {tercet::make_equation("acoustics", Acoustics())});
  }));
}

BOOST_AUTO_TEST_CASE(an_equation_named_shallow_water_runs_with_its_own_variables)
{
  Settings settings = standing_wave(32);
  settings.equation.name = "shallow water";
  tercet::Simulation own =
    simulate(settings, {tercet::make_equation("shallow water", Acoustics())});
  BOOST_TEST(own.conserved_names() == Acoustics::names);
  BOOST_TEST(
    own.checksum() ==
    simulate(standing_wave(32), {tercet::make_equation("acoustics", Acoustics())}).checksum());
}

BOOST_AUTO_TEST_CASE(the_first_ranks_handler_sets_an_equations_own_keys)
{
  const tercet::Extensions extensions = {tercet::make_equation("reaction", Reaction())};
  dealii::ParameterHandler handler;
  tercet::declare_parameters(handler, extensions);
  if (rank() == 0)
    handler.parse_input_from_string(R"(
      set Dimension = 1
      set End time  = 0.5
      subsection Equation
        set Name  = reaction
        set Speed = 1/2
      end
      subsection Mesh
        set Lower corner = 0
        set Upper corner = 1
        set Cells        = 32
      end
      subsection Initial state
        set u = log(exp(sin(2*pi*x)))
      end
      subsection Boundaries
        set All = periodic
      end)");
  Settings settings = tercet::read_settings(handler, MPI_COMM_WORLD, extensions);
  settings.output = {};

  Settings expected = reacting_wave(32);
  expected.equation.constants["Speed"] = 0.5;
  BOOST_TEST(simulate(settings, extensions).checksum() ==
             simulate(expected, extensions).checksum());
}

BOOST_AUTO_TEST_CASE(names_that_are_taken_or_unusable_are_refused)
{
  const auto add = [](const tercet::Extension &extension) {
    return [=] { simulate(standing_wave(32), {extension}); };
  };
  BOOST_TEST(refuses<InputError>("already", add(tercet::make_equation("euler", Acoustics()))));
  BOOST_TEST(refuses<InputError>("cannot name", add(tercet::make_equation("a#b", Acoustics()))));
  BOOST_TEST(refuses<InputError>("already", add(tercet::make_reconstruction("H3", flat))));

  using Names = std::vector<std::string>;
  const Names sound = Acoustics::names;
  for (const Names &names : {Names{"p"}, Names{"p", "p"}, Names{"p", "x"}, Names{"p", "a,b"}})
    {
      Acoustics::names = names;
      BOOST_TEST(refuses<InputError>("conserved_names()",
                                     add(tercet::make_equation("acoustics", Acoustics()))));
    }
  Acoustics::names = sound;
}

BOOST_AUTO_TEST_SUITE_END()
