#include <tercet/base/sweep.h>
#include <tercet/formula_law/speed_guard.h>
#include <tercet/scheme/numerical_fluxes.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// As a share of the fastest wave. Smooth data, and most jumps, stay well within it.
    constexpr double most_speed_misfit = 0.05;

    template <typename Number>
    auto sides_differ(const double *slowest, const double *fastest, const int count)
    {
      const WaveSpeeds<Number> left = {load<Number>(slowest), load<Number>(fastest)};
      const WaveSpeeds<Number> right = {load<Number>(slowest + count),
                                        load<Number>(fastest + count)};
      return max(abs(left.slowest - right.slowest), abs(left.fastest - right.fastest)) >
             most_speed_misfit * min(magnitude_of(left), magnitude_of(right));
    }
  } // namespace

  SpeedGuard::SpeedGuard(const FormulaLaw &law, const Physics &physics)
    : n(physics.n_components())
    , cells(box_of({2 * longest_stretch, 1, 1}), n)
  {
    for (int d = 0; d < physics.dimension(); ++d)
      speeds.emplace_back(law.speeds[d], physics);
  }

  bool SpeedGuard::apply(const ConstView averages,
                         const int d,
                         const Index &first,
                         PointRow row,
                         const LawRows &law,
                         const View states)
  {
    const int count = row.count / 2;
    bool has_suspect = false;
    for_each_once(
      count,
      [&has_suspect, count, slowest = law[n], fastest = law[n + 1]](auto number, const int i) {
        has_suspect |= any(sides_differ<decltype(number)>(slowest + i, fastest + i, count));
      });
    if (!has_suspect)
      return false;

    for (int side = 0; side < 2; ++side)
      copy_cells(averages,
                 box_of({count, 1, 1}).shifted({side * count, 0, 0}),
                 n,
                 cells.view(),
                 moved(moved(first, d, side - 1), 0, -side * count));
    row.variables = cells.view()({});
    row.stride = cells.view().component_stride;
    LawRows &of_cells = speeds[d];
    of_cells.try_out(row);

    bool has_changed = false;
    for (int i = 0; i < count; ++i)
      if (sides_differ<double>(law[n] + i, law[n + 1] + i, count))
        for (const int at : {i, count + i})
          {
            const double slack =
              most_speed_misfit * magnitude_of<double>({of_cells[0][at], of_cells[1][at]});
            const auto is_unlike = [&](const int k) {
              const auto [low, high] = std::minmax(of_cells[k][i], of_cells[k][count + i]);
              return law[n + k][at] < low - slack || law[n + k][at] > high + slack;
            };
            if (!is_unlike(0) && !is_unlike(1))
              continue;
            copy_cells(cells.view(), box_at({at, 0, 0}), n, states);
            has_changed = true;
          }
    return has_changed;
  }
} // namespace tercet::internal
