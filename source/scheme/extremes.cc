#include <tercet/base/sweep.h>
#include <tercet/scheme/extremes.h>

namespace tercet::internal
{
  namespace
  {
    template <bool is_fraction>
    ValueRange sweep_extremes(const ConstView states, const Box cells, const int c)
    {
      return sweep(cells, true, [=](auto number) {
        using Number = decltype(number);
        Number least(HUGE_VAL);
        Number greatest(-HUGE_VAL);
        for_each_row(cells, [&](const Index &row) {
          const double *density = states(row);
          const double *values = &states(row, c);
          for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
            auto value = load<Number>(values + i);
            if constexpr (is_fraction)
              value /= load<Number>(density + i);
            least = min(value, least);
            greatest = max(value, greatest);
          });
        });
        return ValueRange{-largest_lane<Number>(-least), largest_lane(greatest)};
      });
    }
  } // namespace

  ValueRange extremes_of(const ConstView values, const Box &cells)
  {
    return sweep_extremes<false>(values, cells, 0);
  }

  void include_extremes(const Physics &physics,
                        const ConstView states,
                        const Box &cells,
                        ValueRange *extremes)
  {
    for (int c = first_watched_variable(physics); c < physics.n_components(); ++c)
      extremes[c].include(physics.info.is_fluid ? sweep_extremes<true>(states, cells, c)
                                                : sweep_extremes<false>(states, cells, c));
  }
} // namespace tercet::internal
