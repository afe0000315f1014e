#pragma once

#include <algorithm>

namespace tercet::internal
{
  /// The one nearest to 0 if all have one sign, and else 0.
  inline double minmod_of(const double a, const double b, const double c)
  {
    return std::max(0., std::min({a, b, c})) + std::min(0., std::max({a, b, c}));
  }
} // namespace tercet::internal
