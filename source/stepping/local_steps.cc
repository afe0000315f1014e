#include <tercet/base/features.h>
#include <tercet/base/sweep.h>
#include <tercet/boundaries/given_states.h>
#include <tercet/problem/step_method.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/local_steps.h>
#include <tercet/stepping/stretch_task.h>
#include <tercet/stepping/term_step_limit.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The factors grow by this in a step at first, while the sides' states enter the cells.
    constexpr double factor_growth = 1.1;

    /// The factors have no use for more than this growth, which is 1e12.
    constexpr long long steps_of_growth = 290;

    /// Calls `visit(Number(), row, i, inverse widths)` for each cell once.
    template <typename Visitor>
    void for_each_with_widths(const Box &cells, const BlockWidths &widths, const Visitor &visit)
    {
      const std::array<const double *, 3> inverse = rate_widths(widths);
      for_each_row(cells, [&](const Index &row) {
        const double along_y = inverse[1] != nullptr ? inverse[1][row[1]] : 0.;
        const double along_z = inverse[2] != nullptr ? inverse[2][row[2]] : 0.;
        for_each_once(cells.size(0), [&](auto number, const int i) {
          using Number = decltype(number);
          visit(number,
                row,
                i,
                std::array{load<Number>(inverse[0] + i), Number(along_y), Number(along_z)});
        });
      });
    }

    /// Calls `visit(Number(), row, i, component)` for packs that cover the cells, and may overlap.
    template <typename Visitor>
    void for_each_component_pack(const Physics &physics, const Box &cells, const Visitor &visit)
    {
      sweep(cells, physics.vectorize, [=, n = physics.n_components()](auto number) {
        for (int c = 0; c < n; ++c)
          for_each_row(cells, [&](const Index &row) {
            for_each_pack<decltype(number)>(
              cells, [&](const std::ptrdiff_t i) { visit(number, row, i, c); });
          });
      });
    }
  } // namespace

  bool LocalSteps::serves(const Problem &problem)
  {
    bool widths_differ = problem.mesh.max_level() > 0;
    for (int d = 0; d < problem.mesh.dimension(); ++d)
      widths_differ = widths_differ || is_uneven(problem.settings.mesh, d);
    // A side with free variables may hold the common step at that of the initial state.
    return widths_differ || WaveSteps::serves(problem) ||
           can_be_free(problem.settings.boundary_state);
  }

  LocalSteps::LocalSteps(const SolverParts &problem)
    : problem(problem)
    , changes(problem.mesh.cells(), problem.physics.n_components())
    , trial(problem.mesh.cells(), problem.physics.n_components())
    , unit_widths(std::vector(*std::max_element(problem.mesh.cells().end.begin(),
                                                problem.mesh.cells().end.end()) +
                                2UL * WidthTable::margin,
                              1.),
                  1.)
  {
    if (WaveSteps::serves(problem))
      waves.emplace(problem);
  }

  double LocalSteps::unit_waves(const Field &state, const WidthTables &widths)
  {
    const BlockMesh &mesh = problem.mesh;
    Pack speed(0.);
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const View rates = factors[b].view();
        problem.physics.find_rates(state[b].view(),
                                   mesh.cells(),
                                   rate_widths(widths.of_block(b)),
                                   widths.place(b, 0.),
                                   rates);
        for_each_with_widths(mesh.cells(),
                             widths.of_block(b),
                             [&](auto number, const Index &row, const int i, const auto &inverse) {
                               const auto rate = load<decltype(number)>(rates(row) + i);
                               speed = max(
                                 Pack(rate / max(inverse[0], max(inverse[1], inverse[2]))), speed);
                             });
      }
    return largest_lane(speed);
  }

  double LocalSteps::unit_diffusion(const Field &state, const WidthTables &widths) const
  {
    const BlockMesh &mesh = problem.mesh;
    TermRates rates;
    for (int b = 0; b < mesh.n_blocks() && has_diffusion(problem.settings); ++b)
      {
        BlockStage stage;
        std::fill_n(stage.widths.begin(), mesh.dimension(), &unit_widths);
        stage.place = widths.place(b, 0.);
        stage.state = state[b].view();
        raise_term_rates(problem, b, stage, false, rates);
      }
    return rates.diffusion / mesh.dimension();
  }

  bool LocalSteps::plan(const Field &state,
                        const WidthTables &widths,
                        const StepLength &length,
                        const double dt,
                        const long long n_steps)
  {
    const BlockMesh &mesh = problem.mesh;
    const double longest = std::min({length.by_stiffness,
                                     length.longest_explicit,
                                     problem.settings.scheme.largest_step.value_or(HUGE_VAL)});
    const double most =
      std::min(std::pow(factor_growth, std::min(n_steps, steps_of_growth)), longest / dt);
    if (!(most > 1.) || !(length.transport_rate > 0.))
      return false;

    const Timings::Scope scope(problem.timings, Timings::kernel);
    mesh.resize(factors, waves ? WaveSteps::axis + mesh.dimension() : 1);
    std::array<double, 2> greatest = {unit_waves(state, widths), unit_diffusion(state, widths)};
    mesh.communicator().max(greatest.data(), greatest.size());
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        for_each_with_widths(
          mesh.cells(),
          widths.of_block(b),
          [rates = factors[b].view(),
           speed = greatest[0],
           diffusion = greatest[1],
           common = length.transport_rate,
           most](auto number, const Index &row, const int i, const auto &inverse) {
            using Number = decltype(number);
            const auto &[x, y, z] = inverse;
            const Number rate = speed * max(x, max(y, z)) + diffusion * (x * x + y * y + z * z);
            store<Number>(min(max(Number(common) / rate, Number(1.)), Number(most)),
                          rates(row) + i);
          });
        if (waves)
          waves->plan(state[b].view(),
                      widths.of_block(b),
                      {length.transport_rate, greatest[0], greatest[1], most},
                      factors[b].view());
        spare_pools(b);
      }
    return true;
  }

  void LocalSteps::spare_pools(const int b)
  {
    const BandScheme *scheme = band_scheme(problem.solid, b);
    if (scheme == nullptr)
      return;
    const Band &band = scheme->band;
    const View own = factors[b].view();
    for (const Band::Cell &cell : band.cells)
      if (!cell.walls.empty())
        fill_cells(1., box_at(cell.index), waves ? WaveSteps::axis : 1, own);
    for (const Band::Pool &pool : band.pools)
      for (int k = pool.first; k < pool.end && pool.end > pool.first + 1; ++k)
        if (const Index &cell = band.sources[band.members[k].source];
            problem.mesh.cells().contains(cell))
          fill_cells(1., box_at(cell), waves ? WaveSteps::axis : 1, own);
  }

  void LocalSteps::stretch(const Stage &stage)
  {
    const Timings::Scope scope(problem.timings, Timings::kernel);
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      if (problem.solid == nullptr || !problem.solid->is_buried(b))
        stretch_block(stage, b);
  }

  bool LocalSteps::find_changes(const Stage &stage, const int b, const Box &cells)
  {
    const StretchTask task = {stage.state[b].view(),
                              stage.result[b].view(),
                              factors[b].view(),
                              changes.view(),
                              trial.view()};
    if (waves)
      waves->find_changes(task, cells);
    else
      for_each_component_pack(
        problem.physics, cells, [task](auto number, const Index &row, const auto i, const int c) {
          using Number = decltype(number);
          const auto old = load<Number>(&task.state(row, c) + i);
          const Number change = load<Number>(&task.plain(row, c) + i) - old;
          task.put(row, i, c, old, Number(load<Number>(task.factors(row) + i) * change));
        });
    return problem.physics.admissible(trial.view(), cells);
  }

  void LocalSteps::stretch_block(const Stage &stage, const int b)
  {
    const Box &cells = problem.mesh.cells();
    if (!find_changes(stage, b, cells))
      for_each_index(cells, [&](const Index &cell) {
        if (problem.physics.admissible(trial.view(), box_at(cell)))
          return;
        if (waves)
          fill_cells(1.,
                     box_at(cell),
                     WaveSteps::axis - WaveSteps::wind,
                     component_of(factors[b].view(), WaveSteps::wind));
        for (double &factor = *factors[b].view()(cell);
             !find_changes(stage, b, box_at(cell)) && factor > 1.;)
          factor = std::max(0.5 * factor, 1.);
      });
    for_each_component_pack(
      problem.physics,
      cells,
      [start = (*stage.start)[b].view(),
       state = stage.state[b].view(),
       change = changes.view(),
       result = stage.result[b].view(),
       weight = stage.weight](auto number, const Index &row, const auto i, const int c) {
        using Number = decltype(number);
        const auto at = [&](const auto &view) { return load<Number>(&view(row, c) + i); };
        store<Number>(at(start) + weight * ((at(state) - at(start)) + at(change)),
                      &result(row, c) + i);
      });
  }
} // namespace tercet::internal
