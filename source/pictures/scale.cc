#include <tercet/pictures/scale.h>

#include <algorithm>

namespace tercet::internal
{
  void Extent::include(const double value)
  {
    if (Scale{least, greatest, logarithmic}.admits(value))
      {
        least = std::min(least, value);
        greatest = std::max(greatest, value);
      }
    else
      (std::isnan(value) ? has_gaps : off_scale) = true;
  }

  Scale Extent::scale() const
  {
    if (empty())
      return {1., 10., logarithmic};
    if (size() < 1e-280) // Ticks would underflow.
      return logarithmic ? Scale{least, 1e-270, true} : Scale{-1., 1., false};
    if (greatest - least <= 1e-13 * size())
      return {least - 0.1 * size(), greatest + 0.1 * size(), logarithmic};
    return {least, greatest, logarithmic};
  }
} // namespace tercet::internal
