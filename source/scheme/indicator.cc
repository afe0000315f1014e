#include <tercet/base/sweep.h>
#include <tercet/base/symmetric_sum.h>
#include <tercet/scheme/indicator.h>

namespace tercet::internal
{
  double largest_indicator(const ConstView values,
                           const Box &cells,
                           const IndicatorWeights &weights,
                           const double floor)
  {
    const std::array<std::ptrdiff_t, 3> steps = {1, values.y_stride, values.z_stride};
    return sweep(cells, true, [=](auto number) {
      using Number = decltype(number);
      Number largest(0.);
      for_each_row(cells, [&](const Index &row) {
        const double *q = values(row);
        for_each_pack<Number>(cells, [&](const int i) {
          const auto own = load<Number>(q + i);
          std::array<Number, 3> terms = {Number(0.), Number(0.), Number(0.)};
          TERCET_UNROLL
          for (int d = 0; d < 3; ++d)
            if (const AxisWeights &axis = weights[d]; axis.below != nullptr)
              {
                const auto entry = [&](const double *column) {
                  return load_along<Number>(d, column, row, i);
                };
                terms[d] = abs(entry(axis.below) * (load<Number>(q + i - steps[d]) - own) +
                               entry(axis.above) * (load<Number>(q + i + steps[d]) - own));
                if (axis.inverse_widths != nullptr)
                  terms[d] *= entry(axis.inverse_widths) * entry(axis.inverse_widths);
              }
          largest = max(symmetric_sum(terms) / max(abs(own), Number(floor)), largest);
        });
      });
      return largest_lane(largest);
    });
  }

  double largest_indicator(const ConstView values,
                           const Box &cells,
                           const int dimension,
                           const BlockWidths &widths,
                           const double floor,
                           const bool per_width_squared)
  {
    IndicatorWeights weights = {};
    for (int d = 0; d < dimension; ++d)
      weights[d] = {widths[d]->column(WidthTable::to_centre),
                    widths[d]->column(WidthTable::to_centre + 1),
                    per_width_squared ? widths[d]->column(WidthTable::inverse) : nullptr};

    // The order-fix's weights give a 24th of the second difference.
    return 24. * largest_indicator(values, cells, weights, floor);
  }
} // namespace tercet::internal
