#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/width_table.h>

namespace tercet::internal
{
  /// One row of values with the rows around it, along every direction but `normal` (which may be
  /// -1 for none). Converts between averages and centre values by h²/24 times the second
  /// derivative (Buchmüller and Helzel), in the form for unequal widths.
  template <typename Number, int dim, int normal>
  class OrderFixRow
  {
  public:
    static constexpr int n_directions = normal < 0 ? dim : dim - 1;

    /// The t-th direction along which the fix works.
    static constexpr int direction(const int t) { return normal < 0 || t < normal ? t : t + 1; }

    struct Weights
    {
      /// Of the lower and the upper neighbour along each direction.
      std::array<std::array<Number, 2>, n_directions> around;

      /// What the others leave of 1.
      Number centre;
    };

    OrderFixRow(const ConstView &values, const Index &row)
      : centre(values(row))
    {
      TERCET_UNROLL
      for (int t = 0; t < n_directions; ++t)
        if (direction(t) == 0)
          around[t] = {centre - 1, centre + 1};
        else
          around[t] = {values(moved(row, direction(t), -1)), values(moved(row, direction(t), 1))};
    }

    /// The two columns `pair` of each direction's table.
    using Columns = std::array<std::array<const double *, 2>, n_directions>;
    static Columns columns(const BlockWidths &widths, const WidthTable::Column pair)
    {
      Columns result{};
      for (int t = 0; t < n_directions; ++t)
        result[t] = {widths[direction(t)]->column(pair), widths[direction(t)]->column(pair + 1)};
      return result;
    }

    static Weights weights(const Columns &columns, const Index &row, const std::ptrdiff_t i)
    {
      Weights result;
      std::array<Number, n_directions> sums;
      TERCET_UNROLL
      for (int t = 0; t < n_directions; ++t)
        {
          result.around[t] = {load_along<Number>(direction(t), columns[t][0], row, i),
                              load_along<Number>(direction(t), columns[t][1], row, i)};
          sums[t] = result.around[t][0] + result.around[t][1];
        }
      result.centre = Number(1.);
      if constexpr (n_directions > 0)
        result.centre -= symmetric_sum(sums);
      return result;
    }

    /// The value at `offset` from the row's cell x = 0, converted. As a weighted mean it takes
    /// half the instructions that differences would.
    Number converted(const std::ptrdiff_t offset, const Weights &weights) const
    {
      Number value = weights.centre * load<Number>(centre + offset);
      if constexpr (n_directions > 0)
        {
          std::array<Number, n_directions> terms;
          TERCET_UNROLL
          for (int t = 0; t < n_directions; ++t)
            terms[t] = weights.around[t][0] * load<Number>(around[t][0] + offset) +
                       weights.around[t][1] * load<Number>(around[t][1] + offset);
          value += symmetric_sum(terms);
        }
      return value;
    }

    const double *centre;
    std::array<std::array<const double *, 2>, n_directions> around;
  };

  /// The states at the centres of a pack of faces or cells.
  template <int n, typename Number, int dim, int normal>
  State<Number, n> centre_states(const OrderFixRow<Number, dim, normal> &averages,
                                 const std::ptrdiff_t stride,
                                 const std::ptrdiff_t i,
                                 const typename OrderFixRow<Number, dim, normal>::Weights &weights)
  {
    State<Number, n> q;
    TERCET_UNROLL
    for (int c = 0; c < n; ++c)
      q[c] = averages.converted(i + c * stride, weights);
    return q;
  }
} // namespace tercet::internal
