#include <tercet/solver/scalar_range.h>
#include <tercet/solver/sides.h>

namespace tercet::internal
{
  namespace
  {
    ValueRange over_all_ranks(const Problem &problem, const ValueRange &range)
    {
      std::array<double, 2> ends = {-range.least, range.greatest};
      problem.mesh.communicator().max(ends.data(), ends.size());
      return {-ends[0], ends[1]};
    }

    ValueRange range_of_averages(const Problem &problem, const Field &state)
    {
      ValueRange range = ValueRange::empty();
      for (const CellArray &block : state)
        for_each_index(problem.mesh.cells(),
                       [&](const Index &cell) { range.include(*block.view()(cell)); });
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
      CrestFinder(const Problem &problem,
                  const StateFunction &function,
                  const double time,
                  const ValueRange &known)
        : found(known)
        , problem(problem)
        , function(function)
        , time(time)
        , known(known)
      {}

      void search(const int level, const Index &cell, const double average)
      {
        found.include(average);
        const Point centre = problem.mesh.centre(level, cell);
        const double value = value_at(centre);

        // A parabola's crest within a cell, with what the stages need, lies at most 28 times as far
        // from the average.
        const double guess = average + 32. * (value - average);
        if (std::abs(value - average) <= 1e-15 * std::abs(average) ||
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
            const double below = along(-0.25);
            const double middle = along(0.);
            const double above = along(0.25);
            const double bend = (below - middle) + (above - middle);
            const double vertex = std::abs(bend) > 0. ? 0.125 * (below - above) / bend : 0.;

            // Only a smooth function has the same curvature over a shorter distance. A crest on a
            // face may seem to lie a little beyond it.
            const double nearest = std::clamp(vertex, -0.499, 0.499);
            const double inwards = along(nearest - std::copysign(0.125, vertex));
            const double farther = along(nearest - std::copysign(0.25, vertex));
            const double crest = along(nearest);
            const double close_bend = (crest - inwards) + (farther - inwards);
            if (std::abs(vertex) < 0.75 && std::abs(4. * close_bend - bend) < 0.25 * std::abs(bend))
              found.include(crest - stage_overshoot * 16. * bend);
          }
      }

      ValueRange found;

    private:
      double value_at(const Point &point)
      {
        double primitive = 0.;
        double conserved = 0.;
        function.evaluate(point, time, &primitive);
        const Box one = box_at({});
        problem.physics.to_conserved(dense_view(&primitive, one), one, dense_view(&conserved, one));
        if (std::isfinite(conserved))
          found.include(conserved);
        return conserved;
      }

      Problem problem;
      const StateFunction &function;
      double time;
      ValueRange known;
    };
  } // namespace

  ValueRange initial_range(const Problem &problem, const Field &initial_state)
  {
    if (!is_local(problem.settings.scheme) || !problem.reconstructor.local_limiter ||
        problem.physics.n_components() > 1 || problem.physics.has_source)
      return {};

    const BlockMesh &mesh = problem.mesh;
    CrestFinder finder(
      problem, problem.settings.initial_state, 0., range_of_averages(problem, initial_state));
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for_each_index(mesh.cells(), [&](const Index &cell) {
          const BlockId &id = mesh.block(b);
          finder.search(id.level, mesh.first_cell(id) + cell, *initial_state[b].view()(cell));
        });
    });
    return over_all_ranks(problem, finder.found);
  }

  void widen_by_inflow(const Problem &problem,
                       Boundaries &boundaries,
                       const double time,
                       ValueRange &range)
  {
    boundaries.set_time(time);
    CrestFinder finder(problem, prescribed_state(problem.settings), time, range);
    try
      {
        if (boundaries.complaint().empty())
          boundaries.for_each_prescribed(
            [&](const int level, const Index &cell, const double *state) {
              finder.search(level, cell, *state);
            });
      }
    catch (...)
      {
        // The function fails at a point that no average needs. Without its value, no bound is safe.
        finder.found = {};
      }
    range = over_all_ranks(problem, finder.found);
  }

  ValueRange range_unless_left(const Problem &problem, const Field &state, const ValueRange &range)
  {
    if (!range.is_bounded())
      return range;
    const ValueRange taken = range_of_averages(problem, state);
    const double slack = 1e-3 * (range.greatest - range.least);
    const bool is_within =
      taken.least >= range.least - slack && taken.greatest <= range.greatest + slack;
    return is_within ? range : ValueRange();
  }
} // namespace tercet::internal
