#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/scheme/width_table.h>

// The refinement indicator, on the first component of a view.
namespace tercet::internal
{
  /// Of the differences to the neighbours along one axis, under each cell's index. Null for an axis
  /// that has no differences.
  struct AxisWeights
  {
    const double *below = nullptr;
    const double *above = nullptr;
    /// If given, the second difference is divided by the width squared.
    const double *inverse_widths = nullptr;
  };
  using IndicatorWeights = std::array<AxisWeights, 3>;

  /// The largest Σ_d |second difference along d| / max(|q|, floor) in `cells`, which need one more
  /// layer around them.
  double largest_indicator(ConstView values,
                           const Box &cells,
                           const IndicatorWeights &weights,
                           double floor);

  /// The same on a block. With `per_width_squared` each term is divided by its width squared, which
  /// on square cells gives the δ of Schmidtmann et al., section 3.2. On unequal widths the second
  /// difference is h² times the parabola's second derivative, so that a plane gives 0.
  double largest_indicator(ConstView values,
                           const Box &cells,
                           int dimension,
                           const BlockWidths &widths,
                           double floor,
                           bool per_width_squared);
} // namespace tercet::internal
