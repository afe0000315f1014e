#pragma once

#include <tercet/mesh/axis.h>

namespace tercet::internal
{
  /// The parabola that matches the averages of three cells in a row: a cell and its neighbours, or
  /// the three nearest to a side that is not periodic. An axis of two cells has a line instead.
  /// Along a radius the averages are those over rings or shells.
  class Parabola
  {
  public:
    /// The factors of the two differences between the three averages.
    struct Weights
    {
      double behind = 0.;
      double ahead = 0.;

      double operator()(const double below, const double middle, const double above) const
      {
        return behind * (middle - below) + ahead * (above - middle);
      }
    };

    /// A constant, for an axis beyond the dimension.
    Parabola() = default;

    Parabola(const Axis &axis, int level, int cell);

    /// Where the middle one of the three lies, counted from the cell: -1, 0 or 1.
    int middle() const { return middle_cell; }
    double width() const { return own_width; }

    /// The mean distance of the cell's volume from its centre, and its standard deviation.
    double centroid() const { return own.mean; }
    double spread() const { return own_spread; }

    /// The value less the middle average, and the slope, at a distance from the cell's centre.
    Weights rise(double distance) const;
    Weights slope(double distance) const;

  private:
    /// The means of x and of x² over a cell.
    struct Moments
    {
      double mean = 0.;
      double square = 0.;
    };

    /// With x counted from a point that is `origin` below the cell's centre.
    static Moments moments(const Axis &axis, int level, int cell, double origin);

    int middle_cell = 0;
    double own_width = 0.;
    double own_spread = 0.;
    Moments own;
    Moments of_middle;

    /// The cell's centre, from that of the middle one.
    double centre = 0.;

    /// The coefficients of x and of x² about the middle cell's centre.
    Weights linear;
    Weights quadratic;
  };
} // namespace tercet::internal
