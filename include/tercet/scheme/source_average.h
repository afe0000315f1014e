#pragma once

#include <tercet/scheme/admissibility.h>
#include <tercet/scheme/order_fix.h>

namespace tercet::internal
{
  /// The averages of a nonlinear source over a pack of cells. The source of the average is only
  /// second order; this takes it at the centre, and adds h²/24 times its Laplacian.
  template <typename Number, typename Equation>
  State<Number, Equation::n_components> average_source(const Equation &equation,
                                                       const ConstView &averages,
                                                       const BlockWidths &widths,
                                                       const Index &row,
                                                       const int i)
  {
    constexpr int dim = Equation::dimension;
    constexpr int n = Equation::n_components;
    using Row = OrderFixRow<Number, dim, -1>;
    const Row cells(averages, row);
    const std::ptrdiff_t stride = averages.component_stride;
    const auto weights = Row::weights(Row::columns(widths, WidthTable::to_centre), row, i);
    const auto source_of = [&](const double *values) {
      return equation.source(load_state<Number, n>(values + i, stride));
    };

    const auto own = source_of(cells.centre);
    std::array<std::array<Number, dim>, n> terms;
    for (int d = 0; d < dim; ++d)
      {
        const auto below = source_of(cells.around[d][0]);
        const auto above = source_of(cells.around[d][1]);
        for (int c = 0; c < n; ++c)
          terms[c][d] =
            weights.around[d][0] * (below[c] - own[c]) + weights.around[d][1] * (above[c] - own[c]);
      }

    auto source =
      equation.source(admissible_or(equation, centre_states<n>(cells, stride, i, weights), [&] {
        return load_state<Number, n>(cells.centre + i, stride);
      }));
    for (int c = 0; c < n; ++c)
      source[c] -= symmetric_sum(terms[c]);
    return source;
  }
} // namespace tercet::internal
