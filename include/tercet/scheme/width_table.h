#pragma once

#include <tercet/scheme/widths.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// What the scheme needs to know of the widths along one axis of a block, for its cells and two
  /// ghost layers. With these at hand a stretched mesh takes no more arithmetic than an even one.
  class WidthTable
  {
  public:
    /// Columns in pairs are for the lower neighbour or face, and then for the upper one.
    enum Column
    {
      /// Half the parabola's weights.
      rise_behind,
      rise_ahead = rise_behind + 2,
      half_cap = rise_ahead + 2,
      /// The width over the distance to a neighbour, and over that from there to the next cell.
      slope = half_cap + 2,
      far_slope = slope + 2,
      /// Turn the change of such slopes across a neighbour, or across the cell, into the
      /// second derivative times `widest_squared`.
      neighbour_bend = far_slope + 2,
      bend = neighbour_bend + 2,
      /// The width over the distance between the neighbours.
      across,
      n_interpolation_columns,

      own = n_interpolation_columns,
      inverse,
      widest_squared,
      neighbour,
      parabola_behind = neighbour + 2,
      parabola_ahead = parabola_behind + 2,
      cap = parabola_ahead + 2,
      /// The order-fix's weights of the differences to the neighbours.
      to_centre = cap + 2,
      to_average = to_centre + 2,
      /// Their weights in half the parabola's change over the cell.
      half_change = to_average + 2,
      /// A neighbour's weight in the linear interpolation to the face between.
      share = half_change + 2,
      /// Four pairs: the weights of four differences, from far behind to far ahead, in the rise of
      /// the quartic through five averages.
      quartic = share + 2,
      /// Differs from `inverse` along a radius, where the outer face outgrows the volume.
      inverse_for_rates = quartic + 8,
      /// A pair: the face's area over the cell's volume, less `inverse`.
      excess_area,
      /// The width; along a radius, the volume of the ring or the shell.
      volume = excess_area + 2,
      /// A pair: the differences' weights in the change to a mean with one power of the radius
      /// less.
      to_side_mean,
      n_columns = to_side_mean + 2,

      /// The rest come with add_diffusion_columns(). Three each, for the differences around a
      /// cell's lower face: their weights in the value there, from the two cells' mean, and in the
      /// slope.
      face_value = n_columns,
      face_slope = face_value + 3,
      /// Four, for the differences around the cell: their weights in its mean slope.
      mean_slope = face_slope + 3,
      n_diffusion_columns = mean_slope + 4
    };

    static constexpr bool is_one_if_uniform(const int column)
    {
      return slope <= column && column <= bend;
    }

    /// The ghost cells at each end of the widths that a table is made from.
    static constexpr int margin = 4;

    /// Along a radius, averages are weighted with its `power`. `faces` then has the lower face of
    /// each cell of `widths`.
    WidthTable(const std::vector<double> &widths,
               double mean_width,
               int power = 0,
               const std::vector<double> &faces = {});

    /// Takes what the constructor took.
    void add_diffusion_columns(const std::vector<double> &widths, const std::vector<double> &faces);

    int power() const { return radial_power; }

    bool is_uniform() const { return uniform; }

    /// Points to the entry of cell 0.
    const double *column(const int column) const { return values.data() + column * length + 2; }

    std::ptrdiff_t column_stride() const { return length; }

    /// The widths towards the lower (0) or upper (1) face, from `read(column)`.
    template <typename Reader>
    auto towards(const int side, const Reader &read) const
    {
      using Number = decltype(read(own));
      return Widths<Number>{read(neighbour + 1 - side),
                            read(own),
                            read(neighbour + side),
                            read(parabola_behind + side),
                            read(parabola_ahead + side),
                            read(slope + 1 - side),
                            read(slope + side),
                            read(cap + side),
                            read(widest_squared),
                            Number(mean)};
    }

  private:
    void weight_by_radius(const std::vector<double> &widths, const std::vector<double> &faces);

    std::ptrdiff_t length;
    double mean;
    bool uniform;
    int radial_power;
    std::vector<double> values;
  };

  /// A block's tables, one for each axis within the dimension.
  using BlockWidths = std::array<const WidthTable *, 3>;

  inline std::array<const double *, 3> inverse_widths(const BlockWidths &widths,
                                                      const int column = WidthTable::inverse)
  {
    std::array<const double *, 3> columns = {};
    for (int d = 0; d < 3 && widths[d] != nullptr; ++d)
      columns[d] = widths[d]->column(column);
    return columns;
  }

  inline std::array<const double *, 3> rate_widths(const BlockWidths &widths)
  {
    return inverse_widths(widths, WidthTable::inverse_for_rates);
  }
} // namespace tercet::internal
