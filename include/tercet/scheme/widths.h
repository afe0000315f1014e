#pragma once

namespace tercet::internal
{
  /// H3Lc takes the parabola where δ₋² + δ₊² is at most this times (α h²)², which holds at any
  /// smooth extremum whose curvature is at most α (Schmidtmann et al.).
  inline constexpr double smooth_region = 2.5;
} // namespace tercet::internal

namespace tercet
{
  /// The widths of a cell and its two neighbours, seen from the cell towards the face ahead, with
  /// ratios that are worked out once for the mesh. d₋ and d₊ are the distances between centres.
  template <typename Number>
  struct Widths
  {
    Number behind; ///< h₋
    Number own;    ///< h
    Number ahead;  ///< h₊

    Number parabola_behind; ///< The weight of δ₋ in the unlimited H: 1/3 on equal widths
    Number parabola_ahead;  ///< The weight of δ₊: 2/3 on equal widths
    Number slope_behind;    ///< h / d₋
    Number slope_ahead;     ///< h / d₊
    Number cap;             ///< 1 + h / (h + h₊)
    Number widest_squared;  ///< max(h₋, h, h₊)²
    Number mean;            ///< The mean width along the whole axis, on this level
  };
} // namespace tercet
