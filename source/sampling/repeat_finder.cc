#include <tercet/base/sweep.h>
#include <tercet/sampling/repeat_finder.h>

#include <algorithm>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// A RowEvaluator takes one y and one z for a whole row. To let them vary from point to point,
    /// they are passed as its first two variables.
    std::vector<Formula> for_scattered_points(std::vector<Formula> formulas)
    {
      for (Formula &formula : formulas)
        {
          const auto graph = std::make_shared<Graph>();
          formula = {
            graph,
            graph->import(*formula.graph, formula.node, {0, first_variable, first_variable + 1})};
        }
      return formulas;
    }
  } // namespace

  RepeatFinder::RepeatFinder(const std::vector<Formula> &state, const int dimension)
    : n_variables(static_cast<int>(state.size()))
    , n_points(1 + (1 << dimension))
    , evaluator(for_scattered_points(state), batch * n_points)
  {}

  double *
  RepeatFinder::coordinates(const std::size_t first_cell, const int direction, const int point)
  {
    return &positions[(3 * first_cell + std::size_t{batch} * direction) * n_points +
                      std::size_t{batch} * point];
  }

  void RepeatFinder::add(const StateAverager::Part &cell)
  {
    // The last batch is filled up with copies of its first cell.
    const std::size_t place = n_cells % batch;
    const std::size_t first = n_cells - place;
    verdicts.resize(first + batch);
    positions.resize(3 * verdicts.size() * n_points);
    for (int point = 0; point < n_points; ++point)
      {
        const Point position = point == 0 ? cell.centre : cell.corner(point - 1);
        for (int d = 0; d < 3; ++d)
          std::fill_n(coordinates(first, d, point) + place, place == 0 ? batch : 1, position[d]);
      }
    ++n_cells;
  }

  void RepeatFinder::search(const double time)
  {
    for (std::size_t first = 0; first < n_cells; first += batch)
      {
        const int count = batch * n_points;
        evaluator({count, coordinates(first, 0, 0), 0., 0., time, coordinates(first, 1, 0), count});

        verdicts[first] = 0.;
        for_each_pack<Pack>({{1, 0, 0}, {batch, 1, 1}}, [&](const std::ptrdiff_t i) {
          auto same = Pack(0.) == Pack(0.);
          for (int c = 0; c < n_variables; ++c)
            {
              const double *values = evaluator[c] + i;
              for (int at = 0; at < count; at += batch)
                same = same && load<Pack>(values + at) == load<Pack>(values) &&
                       load<Pack>(values + at - 1) == load<Pack>(values);
            }
          store(select(same, Pack(1.), Pack(0.)), &verdicts[first + i]);
        });
      }
  }
} // namespace tercet::internal
