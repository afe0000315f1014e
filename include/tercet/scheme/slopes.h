#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/local/limiters.h>

#include <array>

namespace tercet::internal
{
  /// A table's entries for the pack of cells from `cell` on.
  template <typename Number>
  Number entry_at(const WidthTable &table, const int column, const int direction, const Index &cell)
  {
    return load_along<Number>(direction, table.column(column), cell, cell[0]);
  }

  /// Keeps a quotient by the radius finite on the axis, where it is not used.
  inline constexpr double least_radius = 1e-300;

  inline std::ptrdiff_t step_along(const ConstView &values, const int direction)
  {
    return direction == 0 ? 1 : direction == 1 ? values.y_stride : values.z_stride;
  }

  /// Half the limited change of values over a cell. The mean of a product over the cell exceeds the
  /// product of the means by a third of the product of two such rises.
  template <typename Number>
  class RiseAlong
  {
  public:
    RiseAlong(const Number &of_below, const Number &of_above)
      : of_below(of_below)
      , of_above(of_above)
    {}

    RiseAlong(const WidthTable &table, const int direction, const Index &cell)
      : of_below(entry_at<Number>(table, WidthTable::half_change, direction, cell))
      , of_above(entry_at<Number>(table, WidthTable::half_change + 1, direction, cell))
    {}

    Number operator()(const Number &below, const Number &own, const Number &above) const
    {
      return limited_rise<Number>(own - below, above - own, of_below, of_above);
    }

    Number operator()(const double *values, const std::ptrdiff_t step) const
    {
      return (*this)(
        load<Number>(values - step), load<Number>(values), load<Number>(values + step));
    }

  private:
    Number of_below;
    Number of_above;
  };

  /// Calls `visit(Number(), cell)` once for every cell of a box, in packs where it can.
  template <typename Visitor>
  void for_each_cell_once(const Box &box, const Visitor &visit)
  {
    for_each_row(box, [&](const Index &row) {
      for_each_once(box.size(0), [&](auto number, const int i) {
        visit(number, moved(row, 0, box.begin[0] + i));
      });
    });
  }

  /// A sum over up to three directions whose bits do not depend on their order.
  template <typename Number>
  Number sum_over(const int dimension, const std::array<Number, 3> &terms)
  {
    return dimension == 1 ? terms[0] : dimension == 2 ? terms[0] + terms[1] : symmetric_sum(terms);
  }

  template <typename Number>
  std::array<Number, 3> three_zeros()
  {
    return {Number(0.), Number(0.), Number(0.)};
  }
} // namespace tercet::internal
