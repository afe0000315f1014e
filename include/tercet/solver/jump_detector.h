#pragma once

#include <tercet/base/box.h>

#include <vector>

namespace tercet::internal
{
  /// Tells whether a jump or a kink cuts a box, from a function's values at the 3^dim Gauss points
  /// and then at the 2^dim corners, each with x running fastest.
  ///
  /// Every diagonal of the box holds three Gauss points and two corners. On smooth data the
  /// parabola through the three nearly meets the two.
  class JumpDetector
  {
  public:
    explicit JumpDetector(int dimension);

    /// A bit for each axis along which the box should be halved, and so 0 if the values are smooth
    /// or differ by `noise` at most.
    int axes_to_halve(const double *values, double noise) const;

  private:
    using Diagonal = std::array<double, 5>;

    bool is_smooth(const double *values, double variation) const;

    int dimension;
    int n_points;

    /// The places of each diagonal's values, from corner to corner.
    std::vector<std::array<int, 5>> diagonals;

    /// The places of values that are next to each other along each axis.
    std::array<std::vector<std::array<int, 2>>, 3> steps;
  };
} // namespace tercet::internal
