#pragma once

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  /// The values that a scalar may take: by default, all.
  struct ValueRange
  {
    double least = -HUGE_VAL;
    double greatest = HUGE_VAL;

    static ValueRange empty() { return {HUGE_VAL, -HUGE_VAL}; }

    bool is_bounded() const { return least > -HUGE_VAL; }

    void include(const double value)
    {
      least = std::min(least, value);
      greatest = std::max(greatest, value);
    }

    void include(const ValueRange &other)
    {
      least = std::min(least, other.least);
      greatest = std::max(greatest, other.greatest);
    }
  };
} // namespace tercet::internal
