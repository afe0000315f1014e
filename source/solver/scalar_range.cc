#include <tercet/base/limits.h>
#include <tercet/checks/interface_checks.h>
#include <tercet/checks/steadiness.h>
#include <tercet/problem/sides.h>
#include <tercet/solid/solid.h>
#include <tercet/solver/scalar_range.h>

#include <functional>

namespace tercet::internal
{
  namespace
  {
    /// A scalar itself, or a tracer's mass fraction.
    double bounded_value(const double *state, const std::ptrdiff_t stride, const int c)
    {
      return c == 0 ? *state : state[c * stride] / *state;
    }

    ValueRange range_of_averages(const SolverParts &problem, const Field &state, const int c)
    {
      ValueRange range = ValueRange::empty();
      for_each_gas_cell(problem.solid, problem.mesh, [&](const int b, const Index &cell) {
        range.include(bounded_value(state[b].view()(cell), state[b].view().component_stride, c));
      });
      return over_all_ranks(problem, range);
    }

    /// In units of h² times a crest's second derivative: a stage lifts it by up to a half, and
    /// the faces beside it need room too.
    constexpr double stage_overshoot = 1.;

    /// A smooth crest rises above every cell's average, and a bound that missed it would cap the
    /// order at two. This finds its height, and adds what the stages need.
    class CrestFinder
    {
    public:
      CrestFinder(const SolverParts &problem,
                  const StateFunction &function,
                  const double time,
                  const ValueRange &known,
                  const int component)
        : found(known)
        , problem(problem)
        , function(function)
        , time(time)
        , known(known)
        , component(component)
      {}

      void search(const int level, const Index &cell, const double average)
      {
        found.include(average);
        const Point centre = problem.mesh.centre(level, cell);
        const double value = value_at(centre);

        // Skip the search if no crest can leave the known range. For a parabola with its crest in
        // the cell, the crest plus `stage_overshoot` lies at most 28 times as far from the average
        // as the centre's value does. A difference of round-off means a constant.
        constexpr double crest_reach = 32.;
        constexpr double round_off = 1e-15;
        const double guess = average + crest_reach * (value - average);
        if (std::abs(value - average) <= round_off * std::abs(average) ||
            (guess >= known.least && guess <= known.greatest))
          return;

        const Point widths = problem.mesh.widths(level, cell);
        const int dim = problem.mesh.dimension();
        Point point = centre;
        for (int move = 0; move < dim * dim; ++move)
          {
            const int d = move % dim;
            const auto along = [&](const double share) {
              point[d] = centre[d] + share * widths[d];
              return value_at(point);
            };

            // The second difference at a spacing of h/4, so 16 times it is h² times the second
            // derivative.
            const double below = along(-0.25);
            const double middle = along(0.);
            const double above = along(0.25);
            const double curvature = (below - middle) + (above - middle);
            const double vertex =
              std::abs(curvature) > 0. ? 0.125 * (below - above) / curvature : 0.;

            // Positions are in widths from the centre. The crest is read just inside the cell,
            // though one on a face may seem to lie a little beyond it. It counts as smooth if the
            // curvature over half the spacing agrees within the tolerance.
            constexpr double inside_face = 0.499;
            constexpr double farthest_vertex = 0.75;
            constexpr double curvature_tolerance = 0.25;
            const double nearest = std::clamp(vertex, -inside_face, inside_face);
            const double inwards = along(nearest - std::copysign(0.125, vertex));
            const double farther = along(nearest - std::copysign(0.25, vertex));
            const double crest = along(nearest);
            const double close_curvature = (crest - inwards) + (farther - inwards);
            if (std::abs(vertex) < farthest_vertex && std::abs(4. * close_curvature - curvature) <
                                                        curvature_tolerance * std::abs(curvature))
              found.include(crest - stage_overshoot * 16. * curvature);
          }
      }

      ValueRange found;

    private:
      double value_at(const Point &point)
      {
        std::array<double, 5 + limits::variables> primitive = {};
        function.evaluate(point, time, primitive.data());
        double conserved = primitive[component];
        const Box one = box_at({});
        if (component == 0)
          problem.physics.to_conserved(
            dense_view(primitive.data(), one), one, dense_view(&conserved, one));
        if (std::isfinite(conserved))
          found.include(conserved);
        return conserved;
      }

      SolverParts problem;
      const StateFunction &function;
      double time;
      ValueRange known;
      int component;
    };

    bool has_source(const SolverParts &problem, const int c)
    {
      return problem.settings.source.count(problem.physics.info.conserved[c]) > 0;
    }

    /// With a flux that depends on position, the bounds hold if uniform states stay so.
    bool keeps_uniform_states(const SolverParts &problem, const ValueRange &range)
    {
      // In shares of the run. They are irregular, so that a periodic flux is seen in several
      // phases.
      constexpr std::array<double, 3> tested_times = {0., 0.382, 0.854};
      const bool varies = problem.physics.flux.varies_in_time;
      if (flux_jumps(problem, range.least) || flux_jumps(problem, range.greatest))
        return false;
      for (const double value : {range.least, range.greatest})
        for (const double share : tested_times)
          if (problem.physics.flux.varies_in_space && (share == 0. || varies) &&
              !unsteadiness(
                 problem,
                 [value](const Point &, double) { return value; },
                 share * problem.settings.end_time)
                 .empty())
            return false;
      return true;
    }

    bool may_be_bounded(const SolverParts &problem, const int c)
    {
      const Physics &physics = problem.physics;
      if (!is_local(problem.settings.scheme))
        return false;
      if (physics.n_components() == 1)
        return problem.reconstructor.local_limiter && !physics.has_source() &&
               problem.background == nullptr;
      return c >= physics.n_components() - physics.info.n_tracers && !has_source(problem, 0) &&
             !has_source(problem, c);
    }
  } // namespace

  ValueRange over_all_ranks(const SolverParts &problem, const ValueRange &range)
  {
    std::array<double, 2> ends = {-range.least, range.greatest};
    problem.mesh.communicator().max(ends.data(), ends.size());
    return {-ends[0], ends[1]};
  }

  bool any_is_bounded(const Ranges &ranges)
  {
    return std::any_of(ranges.begin(), ranges.end(), std::mem_fn(&ValueRange::is_bounded));
  }

  Ranges initial_ranges(const SolverParts &problem, const Field &initial_state)
  {
    const BlockMesh &mesh = problem.mesh;
    Ranges ranges(problem.physics.n_components());
    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        if (!may_be_bounded(problem, c))
          continue;

        CrestFinder finder(problem,
                           problem.settings.initial_state,
                           0.,
                           range_of_averages(problem, initial_state, c),
                           c);
        mesh.communicator().together([&] {
          for_each_gas_cell(problem.solid, mesh, [&](const int b, const Index &cell) {
            const ConstView cells = initial_state[b].view();
            const BlockId &id = mesh.block(b);
            finder.search(id.level,
                          mesh.first_cell(id) + cell,
                          bounded_value(cells(cell), cells.component_stride, c));
          });
        });

        const ValueRange range = over_all_ranks(problem, finder.found);
        // A constant state may yet change by inflow, so test a second value too.
        if (keeps_uniform_states(
              problem,
              range.least < range.greatest ? range : ValueRange{range.least, range.least + 1.}))
          ranges[c] = range;
      }
    return ranges;
  }

  void widen_by_inflow(const SolverParts &problem,
                       Boundaries &boundaries,
                       const double time,
                       Ranges &ranges)
  {
    boundaries.set_time(time);
    const PrescribedStates &prescribed = boundaries.prescribed;
    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        if (!ranges[c].is_bounded())
          continue;

        CrestFinder finder(
          problem, prescribed.given.function(BoundaryKind::prescribed), time, ranges[c], c);
        try
          {
            std::ptrdiff_t number = 0;
            for (const PrescribedStates::Site &site : prescribed.sites())
              {
                const double *state = prescribed[number++];
                if (!boundaries.complaint().empty() ||
                    is_covered(problem.solid, site.level, site.cell))
                  continue;
                if (site.kind == BoundaryKind::outflow)
                  finder.found.include(bounded_value(state, 1, c));
                else
                  finder.search(site.level, site.cell, bounded_value(state, 1, c));
              }
          }
        catch (...)
          {
            // The function fails at a point that no average needs. Without its value, no bound is
            // safe.
            finder.found = {};
          }
        ranges[c] = over_all_ranks(problem, finder.found);
      }
  }

  void drop_exceeded_ranges(const SolverParts &problem, const Field &state, Ranges &ranges)
  {
    // A state keeps its bound if it exceeds the range by no more than this share.
    constexpr double tolerated_excess = 1e-3;
    for (int c = 0; c < problem.physics.n_components(); ++c)
      if (ValueRange &range = ranges[c]; range.is_bounded())
        {
          const ValueRange taken = range_of_averages(problem, state, c);
          const double slack = tolerated_excess * (range.greatest - range.least);
          if (taken.least < range.least - slack || taken.greatest > range.greatest + slack)
            range = {};
        }
  }
} // namespace tercet::internal
