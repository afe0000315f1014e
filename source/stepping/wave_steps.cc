#include <tercet/base/sweep.h>
#include <tercet/gas/ideal_gas.h>
#include <tercet/scheme/term_pass.h>
#include <tercet/stepping/stretch_task.h>
#include <tercet/stepping/wave_steps.h>

namespace tercet::internal
{
  namespace
  {
    /// No wave counts as slower than this share of its cell's fastest. A quick wave may enter from
    /// a neighbour, so that floor rises where the cell's fastest falls short of the second share of
    /// the greatest speed anywhere.
    constexpr double least_wave_share = 0.12;
    constexpr double least_share_of_greatest = 0.5;

    /// Sound needs no bounds on the way to a steady state, only stability, which allows longer
    /// steps.
    constexpr double sound_step_gain = 1.35;

    template <typename Number, int dim>
    struct MovingGas
    {
      MovingGas(const IdealGas &gas, const double *state, const std::ptrdiff_t stride)
        : volume(1. / load<Number>(state))
      {
        std::array<Number, dim> squares;
        for (int d = 0; d < dim; ++d)
          {
            u[d] = volume * load<Number>(state + (1 + d) * stride);
            squares[d] = u[d] * u[d];
          }
        kinetic = 0.5 * symmetric_sum(squares);
        enthalpy =
          gas.enthalpy_of<Number>(volume * load<Number>(state + (1 + dim) * stride) - kinetic);
        c = sqrt(gas.squared_sound_speed(enthalpy));
      }

      Number volume;
      std::array<Number, dim> u;
      /// For a unit of mass.
      Number kinetic;
      Number enthalpy;
      Number c;
    };

    /// Calls `visit(gas, row, i)` for packs that cover the cells, and may overlap.
    template <typename Visitor>
    void for_each_gas(const Problem &problem,
                      const ConstView &state,
                      const Box &cells,
                      const Visitor &visit)
    {
      const IdealGas gas = {problem.settings.equation.gamma};
      with_constant<1, 3>(problem.mesh.dimension(), [&](auto dimension) {
        sweep(cells, problem.physics.vectorize, [=](auto number) {
          using Number = decltype(number);
          for_each_row(cells, [&](const Index &row) {
            for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
              visit(MovingGas<Number, decltype(dimension)::value>(
                      gas, state(row) + i, state.component_stride),
                    row,
                    i);
            });
          });
        });
      });
    }
  } // namespace

  bool WaveSteps::serves(const Problem &problem)
  {
    const std::string &flux = problem.settings.scheme.flux;
    return problem.physics.info.is_fluid && (flux.empty() || flux.rfind("HLLC", 0) == 0);
  }

  WaveSteps::WaveSteps(const Problem &problem)
    : problem(problem)
  {}

  void WaveSteps::plan(const ConstView state,
                       const BlockWidths &widths,
                       const Limits &limits,
                       const View factors) const
  {
    const RateWeights &weights = problem.physics.rate_weights;
    const double weight = std::max({weights.waves, weights.one_wave, weights.flow});
    const double sound_weight = std::max(weights.waves, weight / sound_step_gain);
    const double least_speed = least_share_of_greatest * limits.unit_waves / weight;
    const std::array<const double *, 3> inverse_widths = rate_widths(widths);
    for_each_gas(
      problem, state, problem.mesh.cells(), [=](const auto &gas, const Index &row, const auto i) {
        using Number = decltype(gas.c);
        constexpr int dim = std::tuple_size_v<decltype(gas.u)>;
        const auto put = [&](const int c, const Number &value) {
          store<Number>(value, &factors(row, c) + i);
        };

        Number largest(0.);
        Number others(0.);
        Number u(0.);
        Number inverse(0.);
        Number axis_number(0.);
        for (int d = 0; d < dim; ++d)
          {
            const auto own = load_along<Number>(d, inverse_widths[d], row, i);
            const Number rate = (abs(gas.u[d]) + gas.c) * own;
            const auto leads = rate > largest;
            others += sound_weight * min(rate, largest) + limits.unit_diffusion * own * own;
            largest = max(rate, largest);
            u = select(leads, gas.u[d], u);
            inverse = select(leads, own, inverse);
            axis_number = select(leads, Number(1. * d), axis_number);
          }
        for (int d = 0; d < dim; ++d)
          put(axis + d, select(axis_number == Number(1. * d), Number(1.), Number(0.)));

        const auto least = load<Number>(&factors(row, fastest) + i);
        const std::array<Number, 3> speeds = {u, u - gas.c, u + gas.c};
        const Number slowest = max(least_wave_share * largest, least_speed * inverse - largest);
        for (int k = 0; k < 3; ++k)
          {
            const Number rate =
              (k == 0 ? weight : sound_weight) * max(abs(speeds[k]) * inverse, slowest) + others;
            put(
              wind + k,
              max(min(limits.common_rate / rate, Number(limits.most_factor)) / least, Number(1.)));
          }
      });
  }

  void WaveSteps::find_changes(const StretchTask &task, const Box &cells) const
  {
    const int n = problem.physics.n_components();
    for_each_gas(problem, task.state, cells, [=](const auto &gas, const Index &row, const auto i) {
      using Number = decltype(gas.c);
      constexpr int dim = std::tuple_size_v<decltype(gas.u)>;
      const auto factors =
        load_state<Number, axis + dim>(task.factors(row) + i, task.factors.component_stride);
      const auto old =
        load_state<Number, dim + 2>(task.state(row) + i, task.state.component_stride);
      auto change = load_state<Number, dim + 2>(task.plain(row) + i, task.plain.component_stride);
      TERCET_UNROLL
      for (int c = 0; c < dim + 2; ++c)
        change[c] = factors[fastest] * (change[c] - old[c]);

      // The changes of pressure over c², and of velocity along the axis times ρ/c.
      Number work(0.);
      Number u(0.);
      Number push(0.);
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        {
          work += gas.u[d] * change[1 + d];
          u += factors[axis + d] * gas.u[d];
          push += factors[axis + d] * change[1 + d];
        }
      const Number compression =
        ((change[1 + dim] - work) + gas.kinetic * change[0]) / gas.enthalpy;
      push = (push - u * change[0]) / gas.c;

      // What the two sound waves gain beyond the wind's factor: their sum, and their difference.
      const Number of_wind = factors[wind];
      const Number against = 0.5 * (factors[sound] - of_wind) * (compression - push);
      const Number along = 0.5 * (factors[sound + 1] - of_wind) * (compression + push);
      const Number mass = along + against;
      const Number momentum = (along - against) * gas.c;
      change[0] = of_wind * change[0] + mass;
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        change[1 + d] = of_wind * change[1 + d] + (mass * gas.u[d] + momentum * factors[axis + d]);
      change[1 + dim] =
        of_wind * change[1 + dim] + (mass * (gas.enthalpy + gas.kinetic) + momentum * u);
      TERCET_UNROLL
      for (int c = 0; c < dim + 2; ++c)
        task.put(row, i, c, old[c], change[c]);

      for (int c = dim + 2; c < n; ++c)
        {
          const auto tracer = load<Number>(&task.state(row, c) + i);
          const Number own = factors[fastest] * (load<Number>(&task.plain(row, c) + i) - tracer);
          task.put(row, i, c, tracer, Number(of_wind * own + mass * gas.volume * tracer));
        }
    });
  }
} // namespace tercet::internal
