#include <tercet/scheme/indicator.h>
#include <tercet/scheme/order_fix.h>

namespace tercet::internal
{
  namespace
  {
    template <typename Number, int dim>
    double indicate(const ConstView &values,
                    const Box &cells,
                    const BlockWidths &widths,
                    const double floor,
                    const bool per_width_squared)
    {
      using Row = OrderFixRow<Number, dim, -1>;
      const auto columns = Row::columns(widths, WidthTable::to_centre);
      const auto inverse = inverse_widths(widths);
      Number largest(0.);
      for_each_row(cells, [&](const Index &row) {
        const Row q(values, row);
        for_each_pack<Number>(cells, [&](const int i) {
          auto terms = q.corrections(i, Row::weights(columns, row, i));
          TERCET_UNROLL
          for (int d = 0; d < dim; ++d)
            {
              const auto scale = load_along<Number>(d, inverse[d], row, i);
              terms[d] = per_width_squared ? abs(terms[d]) * (scale * scale) : abs(terms[d]);
            }
          const Number magnitude = max(abs(load<Number>(q.centre + i)), Number(floor));
          largest = max(symmetric_sum(terms) / magnitude, largest);
        });
      });
      return 24. * largest_lane(largest);
    }
  } // namespace

  std::array<double, 2> extrema(const ConstView values, const Box &cells)
  {
    return sweep(cells, true, [=](auto number) {
      using Number = decltype(number);
      Number least(HUGE_VAL);
      Number greatest(-HUGE_VAL);
      for_each_row(cells, [&](const Index &row) {
        const double *q = values(row);
        for_each_pack<Number>(cells, [&](const int i) {
          least = min(load<Number>(q + i), least);
          greatest = max(load<Number>(q + i), greatest);
        });
      });
      return std::array<double, 2>{-largest_lane(-least), largest_lane(greatest)};
    });
  }

  double largest_indicator(const ConstView values,
                           const Box &cells,
                           const int dimension,
                           const BlockWidths &widths,
                           const double floor,
                           const bool per_width_squared)
  {
    double largest = 0.;
    with_constant<1, 3>(dimension, [&](auto dim) {
      largest = sweep(cells, true, [=](auto number) {
        return indicate<decltype(number), decltype(dim)::value>(
          values, cells, widths, floor, per_width_squared);
      });
    });
    return largest;
  }
} // namespace tercet::internal
