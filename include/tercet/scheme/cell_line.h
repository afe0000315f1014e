#pragma once

#include <array>
#include <vector>

namespace tercet::internal
{
  /// Cells in a row, whose averages are weighted with a power of the distance from 0. It gives the
  /// weights with which a polynomial through those averages is read.
  class CellLine
  {
  public:
    /// One for each difference between neighbours.
    using Weights = std::array<double, 4>;

    /// `widths` begin with cell `-margin`, and cell 0 at `first_face`.
    CellLine(const std::vector<double> &widths, int margin, double first_face, int power);

    double face(const int cell) const { return faces[cell + margin]; }
    double area(double position) const;
    double volume(int cell) const;

    /// The weighted mean of the position, and its standard deviation.
    double centroid(int cell) const;
    double deviation(int cell) const;

    /// For the value (0) or the derivative (1) at `position` of the polynomial through `count`
    /// cells from `first` on. The value is counted from the first cell's average.
    Weights difference_weights(int first, int count, double position, int derivative) const;

    /// For the value, counted from the average of `cell`, with `reach` cells on either side.
    Weights rise_weights(int cell, int reach, double position) const;

  private:
    /// The weighted mean over a cell of ((x - origin) / unit)^degree.
    double moment(int cell, double origin, double unit, int degree) const;

    int margin;
    int power;
    std::vector<double> faces;
  };
} // namespace tercet::internal
