#include <tercet/base/text.h>
#include <tercet/checks/steadiness.h>
#include <tercet/problem/coordinates.h>
#include <tercet/problem/sides.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/sampling/state_sampler.h>
#include <tercet/scheme/point_sources.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The relative round-off of a state that formulas give. What it explains is no imbalance.
    constexpr double balance_noise = 1e-13;

    /// Adds up each variable's rate of change, and the sizes of the terms in it.
    class Balance
    {
    public:
      Balance(const Problem &problem, const StateFunction &state, const double time)
        : problem(problem)
        , time(time)
        , n(problem.physics.n_components())
        , sampler(state, problem.physics)
        , room(problem.mesh.cells().grown(on_axes(problem.mesh.dimension(), 1)))
        , states(room, n)
        , fluxes(room, n + 2)
        , change(room, n)
        , sizes(room, n)
        , noise(room, n)
        , sums(2UL * n)
        , worst(n)
      {}

      void add(const BlockId &block)
      {
        const BlockMesh &mesh = problem.mesh;
        const Physics &physics = problem.physics;
        const BlockCoordinates coordinates(mesh, block);
        Place place = coordinates.place();
        place.time = time;

        sampler.sample(place.centres, time, mesh.cells(), states.view());
        find_point_sources(physics, states.view(), mesh.cells(), place, change.view());
        // A stiff source magnifies the state's round-off. Each variable gets its own, lest it
        // cancel.
        for_each_value([&](const Index &cell, const int c) {
          states.view()(cell, c) *= 1. + balance_noise / (1. + c);
        });
        find_point_sources(physics, states.view(), mesh.cells(), place, noise.view());
        for_each_value([&](const Index &cell, const int c) {
          const double source = change.view()(cell, c);
          const double shift = std::abs(noise.view()(cell, c) - source);
          sizes.view()(cell, c) = std::abs(source);
          noise.view()(cell, c) = std::isfinite(shift) ? shift : 0.;
        });

        for (int d = 0; d < mesh.dimension(); ++d)
          add_fluxes(block, place, d);

        for_each_value([&](const Index &cell, const int c) {
          const double misfit = change.view()(cell, c);
          sums[c] += std::max(std::abs(misfit) - noise.view()(cell, c), 0.);
          sums[n + c] += sizes.view()(cell, c);
          if (std::abs(misfit) > std::abs(worst[c].first))
            worst[c] = {misfit, mesh.centre(block.level, mesh.first_cell(block) + cell)};
        });
      }

      /// The largest share of the terms that does not cancel. Collective.
      double finish()
      {
        problem.mesh.communicator().sum(sums);
        double largest = 0.;
        for (int c = 0; c < n - problem.physics.info.n_tracers; ++c)
          if (const auto share = static_cast<double>(sums[c] / sums[n + c]); share > largest)
            {
              largest = share;
              culprit = c;
            }
        return largest;
      }

      /// Collective.
      std::string complaint() const
      {
        const Communicator &ranks = problem.mesh.communicator();
        const auto &[rate, position] = worst[culprit];
        return ranks.text_of_greatest(
          std::abs(rate),
          problem.physics.info.conserved[culprit] + " would change at the rate " +
            to_text(rate, 3) + " at " + position_text(position, problem.mesh.dimension()) +
            ", and " + to_text(static_cast<double>(100. * sums[culprit] / sums[n + culprit]), 3) +
            " % of its fluxes and sources do not cancel");
      }

    private:
      template <typename Visitor>
      void for_each_value(const Visitor &visit) const
      {
        for (int c = 0; c < n; ++c)
          for_each_index(problem.mesh.cells(), [&](const Index &cell) { visit(cell, c); });
      }

      void add_fluxes(const BlockId &block, Place place, const int d)
      {
        const BlockMesh &mesh = problem.mesh;
        const Box faces = mesh.cells().with_range(d, 0, mesh.cells().end[d] + 1);
        place.centres[d] = place.faces[d];
        sampler.sample(place.centres, time, faces, states.view());
        problem.physics.point_fluxes(states.view(), faces, d, place, fluxes.view());
        for (const int side : {2 * d, 2 * d + 1})
          if (touches_side(mesh, block, side))
            close_walls(block, side);

        std::vector<double> inverse_widths(faces.end[d]);
        for (int i = 0; i < faces.end[d]; ++i)
          inverse_widths[i] = 1. / mesh.axis(d).width(block.level, mesh.first_cell(block)[d] + i);
        for_each_value([&](const Index &cell, const int c) {
          const double below = fluxes.view()(cell, c);
          const double inflow = below - fluxes.view()(moved(cell, d, 1), c);
          change.view()(cell, c) += inflow * inverse_widths[cell[d]];
          const double speed = std::max(-fluxes.view()(cell, n), fluxes.view()(cell, n + 1));
          const double carried = std::abs(below) + speed * std::abs(states.view()(cell, c));
          sizes.view()(cell, c) += std::abs(inflow) * inverse_widths[cell[d]];
          noise.view()(cell, c) += balance_noise * carried * inverse_widths[cell[d]];
        });
      }

      /// A wall passes nothing but its push, so a state that flows through it is not steady.
      void close_walls(const BlockId &block, const int side)
      {
        const BlockMesh &mesh = problem.mesh;
        const int d = side / 2;
        const WallRule &walls = problem.physics.walls;
        const int face = side % 2 * mesh.cells().end[d];
        for_each_index(mesh.cells().with_range(d, face, face + 1), [&](const Index &at) {
          const Point ghost =
            mesh.centre(block.level, ghost_beyond(mesh.first_cell(block) + at, side));
          if (!walls.negates_any(d) ||
              !traits(kind_of_side(problem.settings.boundaries[side], ghost, time)).is_tight)
            return;
          if (states.view()(at, walls.normal_component[d]) != 0.)
            walls.close(d, n, fluxes.view()(at), fluxes.view().component_stride);
        });
      }

      const Problem &problem;
      double time;
      int n;
      StateSampler sampler;
      Box room;
      CellArray states;
      CellArray fluxes;
      CellArray change;
      CellArray sizes;
      /// What round-off may add to `change`.
      CellArray noise;
      std::vector<long double> sums;
      std::vector<std::pair<double, Point>> worst;
      int culprit = 0;
    };
  } // namespace

  std::string unsteadiness(const Problem &problem, const StateFunction &state, const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    // The share of the fluxes and sources that does not cancel is found on ever finer cells. On the
    // finest that can be afforded, a larger one passes if each halving still shrinks it.
    constexpr double clearly_steady = 1e-4;
    constexpr double steady = 1e-3;
    constexpr double converging = 0.7;
    constexpr double most_points = 0x1p20;
    constexpr int most_halvings = 10;
    const int last = std::max(
      1, affordable_level(base_cells_in(mesh), mesh.dimension(), most_points, most_halvings));
    std::vector<double> shares;
    for (int level = 0;; ++level)
      {
        Balance balance(problem, state, time);
        mesh.communicator().together([&] {
          for (const BlockId &id : mesh.forest().owned)
            {
              // A base block's first descendant stands for it.
              const Index per_base = on_axes(mesh.dimension(), 1 << id.level, 1);
              const Index base = id.position / per_base;
              const Index parts = on_axes(mesh.dimension(), 1 << level, 1);
              if (base * per_base == id.position)
                for_each_index(box_of(parts), [&](const Index &part) {
                  balance.add({level, base * parts + part});
                });
            }
        });

        shares.push_back(balance.finish());
        if (shares.back() < (level < last ? clearly_steady : steady))
          return "";
        if (level == last)
          return shares.back() <
                     std::pow(converging, std::min(level, 2)) * shares[std::max(level - 2, 0)]
                   ? ""
                   : balance.complaint();
      }
  }
} // namespace tercet::internal
