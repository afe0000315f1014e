#include <tercet/base/features.h>
#include <tercet/base/sweep.h>
#include <tercet/problem/step_method.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/local_steps.h>
#include <tercet/stepping/term_step_limit.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// The factors grow by this in a step at first, while the sides' states enter the cells.
    constexpr double factor_growth = 1.1;

    /// A cell keeps its factor only if twice the change would leave it admissible too.
    constexpr double change_margin = 2.;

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

    /// Sets each component of `result` to `formula(a, b, c)`. `c` has one component if it
    /// `is_factor`.
    template <typename Formula>
    void combine(const Box &cells,
                 const int n_components,
                 const std::array<ConstView, 3> &inputs,
                 const bool is_factor,
                 const View &result,
                 const Formula &formula)
    {
      for_each_row(cells, [&](Index row) {
        row[0] = cells.begin[0];
        for (int k = 0; k < n_components; ++k)
          for_each_once(cells.size(0),
                        [a = &inputs[0](row, k),
                         b = &inputs[1](row, k),
                         c = &inputs[2](row, is_factor ? 0 : k),
                         to = &result(row, k),
                         formula](auto number, const int i) {
                          using Number = decltype(number);
                          store<Number>(
                            formula(load<Number>(a + i), load<Number>(b + i), load<Number>(c + i)),
                            to + i);
                        });
      });
    }
  } // namespace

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
    double most = 1.;
    constexpr double ample = 1e12;
    for (long long k = 0; k < n_steps && most < ample; ++k)
      most *= factor_growth;
    most = std::min(most, longest / dt);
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
    const int n = problem.physics.n_components();
    const ConstView state = stage.state[b].view();
    combine(cells,
            n,
            {stage.result[b].view(), state, factors[b].view()},
            true,
            changes.view(),
            [](auto plain, auto old, auto factor) { return factor * (plain - old); });
    if (waves)
      waves->apply(state, factors[b].view(), cells, changes.view());
    add_cells(state, change_margin, changes.view(), cells, n, trial.view());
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
    combine(cells,
            problem.physics.n_components(),
            {(*stage.start)[b].view(), stage.state[b].view(), changes.view()},
            false,
            stage.result[b].view(),
            [weight = stage.weight](auto start, auto state, auto change) {
              return start + weight * ((state - start) + change);
            });
  }
} // namespace tercet::internal
