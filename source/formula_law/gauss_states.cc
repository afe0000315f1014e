#include <tercet/formula_law/gauss_states.h>
#include <tercet/numerics/gauss.h>
#include <tercet/scheme/local/cell_faces.h>
#include <tercet/scheme/term_pass.h>

namespace tercet::internal
{
  GaussStates::Axes GaussStates::Axes::except(const int dimension, const int direction)
  {
    Axes axes;
    for (int d = 0; d < dimension; ++d)
      if (d != direction)
        axes.directions[axes.count++] = d;
    return axes;
  }

  GaussStates::GaussStates(const Physics &physics)
    : physics(physics)
    , rises(box_of({longest_stretch, 3, 1}), physics.n_components())
    , points(box_of({2 * longest_stretch, 1 << physics.dimension(), 1}), physics.n_components())
  {}

  void GaussStates::find_rises(const BlockStage &stage,
                               const Axes &axes,
                               const ConstView middle,
                               const Index &first,
                               const int count)
  {
    for (int t = 0; t < axes.count; ++t)
      {
        const int d = axes.directions[t];
        const std::ptrdiff_t step = step_along(stage.state, d);
        const double *weights = stage.widths[d]->column(WidthTable::half_change) + first[d];
        const std::ptrdiff_t next = stage.widths[d]->column_stride();
        for (int c = 0; c < physics.n_components(); ++c)
          for_each_once(count,
                        [=, q = &stage.state(first, c), rise = &rises.view()({0, t, 0}, c)](
                          auto number, const int i) {
                          using Number = decltype(number);
                          const auto weight = [&](const double *column) {
                            return d == 0 ? load<Number>(column + i) : Number(*column);
                          };
                          const auto own = load<Number>(q + i);
                          const auto limited =
                            limited_rise<Number>(own - load<Number>(q + i - step),
                                                 load<Number>(q + i + step) - own,
                                                 weight(weights),
                                                 weight(weights + next));
                          store<Number>((2. * gauss_2::point) * limited, rise + i);
                        });
      }

    // A scalar's points stay as near to its average as its faces have to.
    if (physics.n_components() > 1 || !stage.ranges->is_bounded())
      return;
    const std::array<double *, 2> rows = {rises.view()({}), rises.view()({0, axes.count - 1, 0})};
    for_each_once(
      count,
      [=, range = *stage.ranges, q = stage.state(first), face = middle(first)](auto number,
                                                                               const int i) {
        using Number = decltype(number);
        const std::array<Number, 2> rise = {load<Number>(rows[0] + i), load<Number>(rows[1] + i)};
        const Number wanted = rows[0] == rows[1] ? abs(rise[0]) : abs(rise[0]) + abs(rise[1]);
        const Number room =
          headroom(load<Number>(q + i), range) - abs(load<Number>(face + i) - load<Number>(q + i));
        if (all(wanted <= room))
          return;
        const Number factor = fitting_factor(wanted, max(room, Number(0.)));
        store<Number>(factor * rise[0], rows[0] + i);
        store<Number>(factor * rise[1], rows[1] + i);
      });
  }

  void GaussStates::spread(const BlockStage &stage,
                           const Axes &axes,
                           const ConstView middle,
                           const Index &first,
                           const int count,
                           const int offset)
  {
    const int n = physics.n_components();
    const Box all_points = {{offset, 0, 0}, {offset + count, axes.n_points(), 1}};
    const Index shift = moved(first, 0, -offset);
    if (axes.count == 0)
      copy_cells(middle, all_points, n, states(), shift);
    else
      find_rises(stage, axes, middle, first, count);

    const std::ptrdiff_t next = rises.view().y_stride;
    for (int c = 0; c < n; ++c)
      for (int p = 0; p < axes.n_points() / 2; ++p)
        with_constant<1, 3>(axes.count, [&](auto n_axes) {
          const double *q = &middle(first, c);
          const double *rise = &rises.view()({}, c);
          double *point = &states()({offset, p, 0}, c);
          double *opposite = &states()({offset, axes.n_points() - 1 - p, 0}, c);
          for_each_once(count, [=](auto number, const int i) {
            using Number = decltype(number);
            std::array<Number, decltype(n_axes)::value> terms;
            for (std::size_t t = 0; t < terms.size(); ++t)
              terms[t] = (2. * (p >> t & 1) - 1.) * load<Number>(rise + t * next + i);
            const Number change = symmetric_sum(terms);
            store<Number>(load<Number>(q + i) + change, point + i);
            store<Number>(load<Number>(q + i) - change, opposite + i);
          });
        });

    if (physics.admissible(states(), all_points))
      return;
    for (int i = offset; i < offset + count; ++i)
      if (!physics.admissible(states(), all_points.with_range(0, i, i + 1)))
        {
          const ConstView &plain =
            physics.admissible(middle, box_at(moved(shift, 0, i))) ? middle : stage.state;
          for (int p = 0; p < axes.n_points(); ++p)
            copy_cells(plain, box_at({i, p, 0}), n, states(), moved(shift, 1, -p));
        }
  }
} // namespace tercet::internal
