#pragma once

#include <tercet/base/box.h>
#include <tercet/base/number.h>

#include <vector>

namespace tercet::internal
{
  /// By how much the parabola through the Gauss points q[1..3] misses the corners q[0] and q[4], at
  /// worst. A corner lies √(5/3) times as far from the centre as a Gauss point.
  template <typename Number>
  Number miss_at_corners(const std::array<Number, 5> &q)
  {
    const Number even =
      ((q[0] - q[2]) + (q[4] - q[2])) - (5. / 3.) * ((q[1] - q[2]) + (q[3] - q[2]));
    const Number odd = (q[4] - q[0]) - std::sqrt(5. / 3.) * (q[3] - q[1]);
    return 0.5 * (abs(even) + abs(odd));
  }

  /// Tells whether a jump or a kink cuts a box, from a function's values at the 3^dim Gauss points
  /// and then at the 2^dim corners, each with x running fastest.
  ///
  /// Every diagonal of the box holds three Gauss points and two corners. On smooth data the
  /// parabola through the three nearly meets the two.
  class JumpDetector
  {
  public:
    /// The share of the values' variation by which a smooth function may miss a corner. A jump
    /// misses by 0.4 or more, and a wave of eight cells by less than this.
    static constexpr double tolerance = 0.05;

    explicit JumpDetector(int dimension);

    /// A bit for each axis along which the box should be halved, and so 0 if the values are smooth
    /// or differ by `noise` at most.
    int axes_to_halve(const double *values, double noise) const;

    /// A quick test for packs, with `read(point)`. Where it holds, axes_to_halve() gives 0.
    template <typename Reader>
    auto is_plainly_smooth(const Reader &read) const
    {
      auto least = read(0);
      auto greatest = least;
      for (int point = 1; point < n_points; ++point)
        {
          least = min(read(point), least);
          greatest = max(read(point), greatest);
        }

      const auto allowed = tolerance * (greatest - least);
      auto fits = least <= greatest;
      auto is_seen = least == greatest;
      for (const std::array<int, 5> &at : diagonals)
        {
          const std::array q = {read(at[0]), read(at[1]), read(at[2]), read(at[3]), read(at[4])};
          fits = fits && miss_at_corners(q) <= allowed;
          is_seen = is_seen || max(abs(q[0] - q[2]), abs(q[4] - q[2])) > allowed;
        }
      return fits && is_seen;
    }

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
