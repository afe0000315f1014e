#pragma once

#include <array>

// Gauss's rules. Points are in widths from the centre of a cell. deal.II's QGauss is for [0, 1],
// where the points are no exact mirror images, and would break the symmetry of results.
namespace tercet::internal
{
  /// Equal weights.
  namespace gauss_2
  {
    /// 1/√12.
    inline constexpr double point = 0.5 * 0.57735026918962576;
  } // namespace gauss_2

  /// Point k = -1, 0, 1 lies at k times `point`.
  namespace gauss_3
  {
    /// √(3/20).
    inline constexpr double point = 0.3872983346207417;

    /// Whole numbers, so that their products do not depend on the order of the axes.
    constexpr double weight(const int k)
    {
      return k == 0 ? 8. : 5.;
    }
    inline constexpr double total_weight = 18.;
  } // namespace gauss_3

  namespace gauss_4
  {
    inline constexpr int n_points = 4;
    inline constexpr std::array<double, n_points> points = {
      -0.43056815579702629, -0.16999052179242813, 0.16999052179242813, 0.43056815579702629};
    inline constexpr std::array<double, n_points> weights = {
      0.17392742256872693, 0.32607257743127307, 0.32607257743127307, 0.17392742256872693};
  } // namespace gauss_4
} // namespace tercet::internal
