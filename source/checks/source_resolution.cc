#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/checks/source_resolution.h>
#include <tercet/formula_law/gauss_states.h>
#include <tercet/problem/coordinates.h>
#include <tercet/sampling/block_averager.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/sampling/state_sampler.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Adds a block's integral of each variable's source, and then that of its magnitude.
    void integrate_source(const Problem &problem,
                          const BlockId &block,
                          const double time,
                          StateSampler &sampler,
                          long double *sums)
    {
      const BlockMesh &mesh = problem.mesh;
      const int n = problem.physics.n_components();
      const BlockCoordinates coordinates(mesh, block);
      const auto axes = GaussStates::Axes::except(mesh.dimension(), -1);
      CellArray states(mesh.cells(), n);
      CellArray sources(mesh.cells(), n);
      CellArray at_point(mesh.cells(), n);
      CellArray round_off(mesh.cells(), n);
      for (int p = 0; p < axes.n_points(); ++p)
        {
          Place place = coordinates.place();
          place.centres = axes.at(p, place, place.centres);
          place.time = time;
          sampler.sample(place.centres, 0., mesh.cells(), states.view());
          at_point.set_to_zero();
          problem.physics.terms.case_source->add_point_sources(
            states.view(), mesh.cells(), place, at_point.view());
          add_cells(sources.view(), 1., at_point.view(), mesh.cells(), n, sources.view());
          if (p > 0)
            continue;

          // A stiff source magnifies the round-off of its equilibrium.
          constexpr double nudge = 1e-11;
          const View last = component_of(states.view(), n - 1 - problem.physics.info.n_tracers);
          add_cells(last, nudge, last, mesh.cells(), 1, last);
          problem.physics.terms.case_source->add_point_sources(
            states.view(), mesh.cells(), place, round_off.view());
          add_cells(round_off.view(), -1., at_point.view(), mesh.cells(), n, round_off.view());
        }

      // A source that would change the state by round-off in the whole run counts as 0.
      constexpr double least_change = 1e-10;
      std::vector<double> noise(n);
      problem.physics.raise_scales(states.view(), mesh.cells(), noise.data());
      for (double &size : noise)
        size *= problem.settings.end_time > 0. ? least_change / problem.settings.end_time : 0.;

      for_each_index(mesh.cells(), [&](const Index &cell) {
        const double volume =
          mesh.volume(block.level, mesh.first_cell(block) + cell) / axes.n_points();
        for (int c = 0; c < n; ++c)
          {
            sums[c] += volume * sources.view()(cell, c);
            sums[n + c] += volume * (std::abs(sources.view()(cell, c)) +
                                     std::abs(round_off.view()(cell, c)) + noise[c]);
          }
      });
    }
  } // namespace

  std::string misjudged_source(const Problem &problem)
  {
    const BlockMesh &mesh = problem.mesh;
    const Physics &physics = problem.physics;
    const int n = physics.n_components();
    // The finer cells cost a fraction of a second. A resolved source differs far less on them.
    constexpr double most_points = 0x1p19;
    constexpr int most_halvings = 6;
    constexpr double most_misjudged = 0.03;
    const int extra = affordable_level(
      static_cast<double>(mesh.n_global_cells()), mesh.dimension(), most_points, most_halvings);
    if (physics.terms.case_source == nullptr || extra == 0 ||
        std::ldexp(base_cells_in(mesh), mesh.finest_level() + extra) > limits::cells_per_axis)
      return "";

    const StateFunction start = depth_form(problem.settings, problem.settings.initial_state);
    StateSampler sampler(start, physics);
    for (const double share : {0., 0.5})
      {
        if (share > 0. && !physics.terms.any(&Term::source_varies_in_time))
          break;

        const double time = share * problem.settings.end_time;
        std::vector<long double> sums(4UL * n);
        mesh.communicator().together([&] {
          const Index parts = on_axes(mesh.dimension(), 1 << extra, 1);
          for (const BlockId &id : mesh.forest().owned)
            {
              integrate_source(problem, id, time, sampler, sums.data());
              for_each_index(box_of(parts), [&](const Index &part) {
                integrate_source(problem,
                                 {id.level + extra, id.position * parts + part},
                                 time,
                                 sampler,
                                 &sums[2UL * n]);
              });
            }
        });
        mesh.communicator().sum(sums);

        for (int c = 0; c < n; ++c)
          if (std::abs(sums[c] - sums[2 * n + c]) >
              most_misjudged * std::max(sums[n + c], sums[3 * n + c]))
            return "At t = " + to_text(time) + " the cells give Source/" +
                   physics.info.conserved[c] + " the integral " +
                   to_text(static_cast<double>(sums[c]), 3) + ", but finer ones " +
                   to_text(static_cast<double>(sums[2 * n + c]), 3) +
                   ".\nWiden the source, put its edges on faces, or give it a Refinement/Region.";
      }
    return "";
  }
} // namespace tercet::internal
