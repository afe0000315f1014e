#include <tercet/base/sweep.h>
#include <tercet/scheme/local/nonuniform_box.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace tercet::internal
{
  namespace
  {
    constexpr int stencil_reach = 3;

    /// How far the stencils of `cells` reach beyond the ends of a row; negative if they miss it.
    int overhang(const Box &cells, const int diagonal_reach, const Index &row)
    {
      const auto depth = [&](const int d) {
        return std::max({cells.begin[d] - row[d], row[d] + 1 - cells.end[d], 0});
      };
      const auto [less, more] = std::minmax({depth(1), depth(2)});
      return more == 0                ? stencil_reach
             : more <= diagonal_reach ? diagonal_reach
             : less == 0              ? 0
                                      : -1;
    }

    /// Compares cells with one state. `known` is the number of components, or 0 if that is large.
    template <typename Number, int known>
    struct Comparison
    {
      const double *sample;
      std::ptrdiff_t stride;
      int n_components;

      auto agrees(const double *cells) const
      {
        auto same = load<Number>(cells) == Number(*sample);
        for (int c = 1; c < (known > 0 ? known : n_components); ++c)
          same = same && load<Number>(cells + c * stride) == Number(sample[c * stride]);
        return same;
      }

      /// The first cell that differs among those from `from` to `to`, inclusive. `way` is 1 or -1.
      template <int way>
      std::optional<int> search(const double *row, const int from, const int to) const
      {
        constexpr int lead = way > 0 ? 0 : lanes<Number> - 1;
        const int last = to - way * (lanes<Number> - 1);
        for (int i = from;; i = way * std::min(way * i + lanes<Number>, way * last))
          if (const auto same = agrees(row + i - lead); !all(same))
            {
              const auto nearness =
                gather<Number>([](const int lane) { return -std::abs(lane - lead); });
              return i - way * static_cast<int>(
                                 largest_lane(select(same, Number(-HUGE_VAL), nearness)));
            }
          else if (i == last)
            return std::nullopt;
      }
    };

    /// The box around the cells in the stencils of `cells` that differ from the sample.
    template <typename Search>
    Box differing_cells(const ConstView state,
                        const Box &cells,
                        const int diagonal_reach,
                        const Box &around,
                        const Search &comparison)
    {
      Box differing = {around.end, around.begin};
      for_each_row(around, [&](const Index &row) {
        const int beyond = overhang(cells, diagonal_reach, row);
        if (beyond < 0)
          return;
        const int begin = cells.begin[0] - beyond;
        const int last = cells.end[0] + beyond - 1;
        if (const auto first = comparison.template search<1>(state(row), begin, last))
          differing =
            hull(differing,
                 box_at(row).with_range(
                   0,
                   *first,
                   comparison.template search<-1>(state(row), last, begin).value_or(last) + 1));
      });
      return differing;
    }
  } // namespace

  Box nonuniform_box(const ConstView &state,
                     const int n_components,
                     const int dimension,
                     const int diagonal_reach,
                     const Box &cells,
                     const Index &sample)
  {
    // Most flows are nowhere uniform, and this spares them the search.
    const Comparison<double, 0> one_cell = {state(sample), state.component_stride, n_components};
    for (int d = 0; d < dimension; ++d)
      for (const int distance : {-stencil_reach, stencil_reach})
        if (!one_cell.agrees(state(moved(sample, d, distance))))
          return cells;

    const Index reach = on_axes(dimension, stencil_reach);
    Box differing;
    with_constant<0, 5>(n_components <= 5 ? n_components : 0, [&](auto known) {
      differing = sweep(cells, true, [=](auto number) {
        const Comparison<decltype(number), decltype(known)::value> comparison = {
          state(sample), state.component_stride, n_components};
        return differing_cells(state, cells, diagonal_reach, cells.grown(reach), comparison);
      });
    });
    return differing.empty() ? Box() : intersection(cells, differing.grown(reach));
  }
} // namespace tercet::internal
