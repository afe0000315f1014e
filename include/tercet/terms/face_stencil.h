#pragma once

#include <tercet/scheme/term_pass.h>

namespace tercet::internal
{
  /// The cell averages of a quantity around a pack of faces, as the sum of two parts. The `plain`
  /// one comes from a cell's own state, and is read two cells away. The `shift` to the true average
  /// is of the order h², so the nearest cells serve for it. Thus fourth order takes only two layers
  /// of ghost cells.
  struct Averages
  {
    const Rows &plain;
    int component;
    /// Null if the plain values are the true averages.
    const Rows *shift;
    int shift_component;
  };

  /// Reads averages on a pack of faces across the direction `d`. The directions along the faces are
  /// counted by t. Every sum is arranged so that mirrored data give mirrored bits.
  ///
  /// `is_even` is for a Cartesian mesh of equal widths, where many products can be spared.
  template <typename Number, int dim, int d, bool is_even>
  class FaceStencil
  {
  public:
    using Value = Number;
    static constexpr int dimension = dim;

    FaceStencil(const Columns &columns, const Index &row, const std::ptrdiff_t i)
      : columns(columns)
      , row(row)
      , i(i)
      , inverse_distance(is_even ? inverse_width(d)
                                 : 0.5 * (inverse_distance_from(0) + inverse_distance_from(-1)))
    {}

    static constexpr int axis(const int t) { return (d + 1 + t) % dim; }

    /// The cell below (-1) or above (0) the face.
    Number cell(const Rows &rows, const int component, const int k) const
    {
      return read(rows, component, k, 0, 0, 0);
    }

    /// The mean of the two cells' plain values, `j` cells on along t.
    Number midpoint(const Averages &f, const int t = 0, const int j = 0) const
    {
      return 0.5 * sum(f, t, j);
    }

    /// The mean over the face.
    Number value(const Averages &f) const
    {
      return midpoint(f) + (excess(f, 0, 0) + 0.5 * shift_sum(f, 0, 0));
    }

    /// The slope across the face between two cells.
    Number plain_slope(const Averages &f) const { return jump(f, 0, 0) * inverse_distance; }

    /// The mean over the face of the slope across it.
    Number slope(const Averages &f) const
    {
      const Number shift = f.shift != nullptr ? cell(*f.shift, f.shift_component, 0) -
                                                  cell(*f.shift, f.shift_component, -1)
                                              : Number(0.);
      if constexpr (is_even)
        return ((1.25 * jump(f, 0, 0) - (1. / 12.) * (plain(f, 1) - plain(f, -2))) + shift) *
               inverse_distance;
      else
        return weighted(WidthTable::face_slope, f, 0, 0) + shift * inverse_distance;
    }

    /// The mean over the face of the slope along it.
    Number slope_along(const Averages &f, const int t) const
    {
      const auto change = [&](const auto &at, const int j) { return at(j) - at(-j); };
      const auto inner = [&](const int j) { return sum(f, t, j); };
      const auto shifts = [&](const int j) { return shift_sum(f, t, j); };
      if constexpr (is_even)
        {
          const auto outer = [&](const int j) { return plain(f, -2, t, j) + plain(f, 1, t, j); };
          return ((0.375 * change(inner, 1) - (1. / 24.) * (change(inner, 2) + change(outer, 1))) +
                  0.25 * change(shifts, 1)) *
                 inverse_width(axis(t));
        }
      else
        {
          const auto term = [&](const int k) {
            return entry(axis(t), WidthTable::mean_slope + k) * (inner(k - 1) - inner(k - 2));
          };
          const auto rest = [&](const int j) { return 2. * excess(f, t, j) + shifts(j); };
          return 0.5 * ((term(0) + term(3)) + (term(1) + term(2))) +
                 rise_weight(t) * change(rest, 1) * inverse_width(axis(t));
        }
    }

    /// The same to second order, with a factor for the differences on each side.
    Number
    weighted_slope_along(const Averages &f, const int t, const std::array<Number, 2> &factors) const
    {
      return (factors[0] * (sum(f, t, 0) - sum(f, t, -1)) +
              factors[1] * (sum(f, t, 1) - sum(f, t, 0))) *
             (rise_weight(t) * inverse_width(axis(t)));
    }

    // A rise is half the change over the face along t. The mean of a product over the face exceeds
    // the product of the means by a third of the product of the rises.

    Number rise(const Averages &f, const int t) const
    {
      return (0.5 * rise_weight(t)) * (sum(f, t, 1) - sum(f, t, -1));
    }

    Number rise_of_slope(const Averages &f, const int t) const
    {
      return (rise_weight(t) * inverse_distance) * (jump(f, t, 1) - jump(f, t, -1));
    }

    /// Of the slope along s.
    Number rise_of_slope_along(const Averages &f, const int t, const int s) const
    {
      if (s != t)
        return (rise_weight(t) * rise_weight(s) * inverse_width(axis(s))) *
               ((sum(f, 0, 1, 1) + sum(f, 0, -1, -1)) - (sum(f, 0, 1, -1) + sum(f, 0, -1, 1)));
      const Number below = sum(f, t, 0) - sum(f, t, -1);
      const Number above = sum(f, t, 1) - sum(f, t, 0);
      return (rise_weight(t) * inverse_width(axis(t))) *
             (is_even ? above - below
                      : entry(axis(t), WidthTable::slope + 1) * above -
                          entry(axis(t), WidthTable::slope) * below);
    }

  private:
    /// As the cell below (-1) or above (0) has it. Their mean has the bits of its mirror image.
    Number inverse_distance_from(const int k) const
    {
      return columns.at<Number>(d, WidthTable::slope - k, row, i, k) *
             columns.at<Number>(d, WidthTable::inverse, row, i, k);
    }

    Number entry(const int direction, const int column) const
    {
      return columns.at<Number>(direction, column, row, i);
    }

    Number inverse_width(const int direction) const
    {
      return is_even ? Number(columns.at<double>(direction, WidthTable::inverse, {}, 0))
                     : entry(direction, WidthTable::inverse);
    }

    Number rise_weight(const int t) const
    {
      return is_even ? Number(0.25) : 0.5 * entry(axis(t), WidthTable::across);
    }

    /// `k` cells on across the face, `j` along t, and `l` along the other direction.
    Number
    read(const Rows &rows, const int c, const int k, const int t, const int j, const int l) const
    {
      const int along = (d + 1 + t) % dim;
      return rows.at<Number>(i,
                             c,
                             d == 0       ? k
                             : along == 0 ? j
                                          : l,
                             d == 1       ? k
                             : along == 1 ? j
                                          : l,
                             d == 2       ? k
                             : along == 2 ? j
                                          : l);
    }

    Number
    plain(const Averages &f, const int k, const int t = 0, const int j = 0, const int l = 0) const
    {
      return read(f.plain, f.component, k, t, j, l);
    }

    Number sum(const Averages &f, const int t, const int j, const int l = 0) const
    {
      return plain(f, -1, t, j, l) + plain(f, 0, t, j, l);
    }

    Number jump(const Averages &f, const int t, const int j) const
    {
      return plain(f, 0, t, j) - plain(f, -1, t, j);
    }

    Number shift_sum(const Averages &f, const int t, const int j) const
    {
      const auto shift = [&](const int k) { return read(*f.shift, f.shift_component, k, t, j, 0); };
      return f.shift != nullptr ? shift(-1) + shift(0) : Number(0.);
    }

    /// The three differences across the face, with the weights from `column` on.
    Number weighted(const int column, const Averages &f, const int t, const int j) const
    {
      const auto term = [&](const int k) {
        return entry(d, column + k) * (plain(f, k - 1, t, j) - plain(f, k - 2, t, j));
      };
      return (term(0) + term(2)) + term(1);
    }

    /// What the cubic through four plain values has at the face, beyond the midpoint.
    Number excess(const Averages &f, const int t, const int j) const
    {
      if constexpr (is_even)
        return (1. / 12.) * (sum(f, t, j) - (plain(f, -2, t, j) + plain(f, 1, t, j)));
      else
        return weighted(WidthTable::face_value, f, t, j);
    }

    const Columns &columns;
    Index row;
    std::ptrdiff_t i;
    Number inverse_distance;
  };
} // namespace tercet::internal
