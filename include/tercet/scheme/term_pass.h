#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/local/limiters.h>

#include <array>

// What the passes of terms are made of.
namespace tercet::internal
{
  /// Keeps a quotient finite where it is not used, as one by the radius on the axis.
  inline constexpr double least_divisor = 1e-300;

  inline std::ptrdiff_t step_along(const ConstView &values, const int direction)
  {
    return direction == 0 ? 1 : direction == 1 ? values.y_stride : values.z_stride;
  }

  /// The tables of a block, in a form that a pass can keep in registers.
  class Columns
  {
  public:
    explicit Columns(const BlockWidths &widths)
    {
      for (int d = 0; d < 3 && widths[d] != nullptr; ++d)
        {
          first[d] = widths[d]->column(0);
          stride[d] = widths[d]->column_stride();
        }
    }

    /// The entries for the pack at x = i in a row, or for the one `shift` cells on along `d`.
    template <typename Number>
    Number at(const int d,
              const int column,
              const Index &row,
              const std::ptrdiff_t i,
              const int shift = 0) const
    {
      return load_along<Number>(d, first[d] + column * stride[d] + shift, row, i);
    }

  private:
    std::array<const double *, 3> first = {};
    std::array<std::ptrdiff_t, 3> stride = {};
  };

  /// A row of an array or a ring, with the rows up to two away from it.
  class Rows
  {
  public:
    Rows(const ConstView &view, const Index &row)
      : centre(view(row))
      , stride(view.component_stride)
    {
      TERCET_UNROLL
      for (int k = -2; k <= 2; ++k)
        {
          along_y[k + 2] = view.offset(moved(row, 1, k)) - view.offset(row);
          along_z[k + 2] = view.offset(moved(row, 2, k)) - view.offset(row);
        }
    }

    /// One component of the pack that lies so many cells on from x = i.
    template <typename Number>
    Number at(const std::ptrdiff_t i, const int c, const int x, const int y, const int z) const
    {
      const double *row =
        centre + i + (y != 0 ? along_y[y + 2] : 0) + (z != 0 ? along_z[z + 2] : 0);
      return load<Number>(pinned(row) + x + c * stride);
    }

    template <typename Number>
    Number at(const std::ptrdiff_t i, const int c, const Index &offset = {}) const
    {
      return at<Number>(i, c, offset[0], offset[1], offset[2]);
    }

  private:
    const double *centre;
    std::ptrdiff_t stride;
    // A pass inlines at() hundreds of times, and with std::array that takes minutes.
    std::ptrdiff_t along_y[5] = {};
    std::ptrdiff_t along_z[5] = {};
  };

  /// Half the limited change of `value(k)`, for k from -1 to 1, over the middle cell. The mean of a
  /// product over a cell exceeds the product of the means by a third of the product of two rises.
  template <typename Number, typename Reader>
  Number rise_along(const Columns &columns,
                    const int d,
                    const Index &row,
                    const std::ptrdiff_t i,
                    const Reader &value)
  {
    const Number own = value(0);
    return limited_rise<Number>(own - value(-1),
                                value(1) - own,
                                columns.at<Number>(d, WidthTable::half_change, row, i),
                                columns.at<Number>(d, WidthTable::half_change + 1, row, i));
  }

  /// The limited change from a cell's average to its lower (0) or upper (1) face, by MP5 or H3Lc.
  /// `step(k)` is one of the cell's Steps. The other arguments are as for the limiters.
  template <typename Number, typename StepReader, typename Weights>
  Number change_to_face(const int side,
                        const bool is_fifth_order,
                        const StepReader &step,
                        const Number &noise,
                        const Number &size,
                        const Weights &w)
  {
    const auto to_face = [side](const Rises<Number> &rises) {
      return side == 1 ? rises.rise : -rises.fall;
    };
    Steps<Number> steps = {Number(0.), step(1), step(2), Number(0.)};
    const Rises<Number> plain = LocalH3Lc::unlimited(steps, w);
    const auto is_idle = LocalH3Lc::is_idle(steps, plain, noise);
    if (!is_fifth_order && all(is_idle))
      return to_face(plain);

    steps[0] = step(0);
    steps[3] = step(3);
    if (is_fifth_order)
      return to_face(LocalMP5::limited(steps, size, w));
    return select(is_idle, to_face(plain), to_face(LocalH3Lc::limited(steps, size, w)));
  }

  /// As sweep(), for `pass(Number(), direction)` with the direction as a constant.
  template <int dim, typename Pass>
  void sweep_along(const int direction, const Box &box, const bool vectorize, const Pass &pass)
  {
    with_constant<0, dim - 1>(direction, [&](auto d) {
      sweep(box, vectorize, [pass](auto number) { pass(number, decltype(d)()); });
    });
  }
} // namespace tercet::internal
