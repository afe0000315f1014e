#pragma once

namespace tercet::internal
{
  /// The background's change over a cell can exceed the whole density of far lighter gas. Added to
  /// a limited deviation, it would then dig a vacuum. Denser gas does not notice it.
  template <typename Number>
  auto is_far_lighter(const Number &density, const Number &of_background)
  {
    constexpr double least_share = 0.5;
    return density < least_share * of_background;
  }
} // namespace tercet::internal
