#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace tercet::internal
{
  /// Spreads values along an axis or a colour bar.
  struct Scale
  {
    double lower = 0.;
    double upper = 1.;
    bool logarithmic = false;

    /// Whether `value` has a place on the scale, or on its extension beyond the ends.
    bool admits(const double value) const
    {
      return std::isfinite(value) && (!logarithmic || value > 0.);
    }

    /// On a logarithmic scale, that of the natural logarithms.
    double length() const { return measure(upper) - measure(lower); }

    /// 0 at `lower` and 1 at `upper`.
    double fraction(const double value) const
    {
      return (measure(value) - measure(lower)) / length();
    }

    /// The inverse of fraction().
    double value_at(const double fraction) const
    {
      const double place = (1. - fraction) * measure(lower) + fraction * measure(upper);
      return logarithmic ? std::exp(place) : place;
    }

    /// Longer at each end, by this share of its length.
    Scale padded(const double share) const
    {
      return {value_at(-share), value_at(1. + share), logarithmic};
    }

  private:
    double measure(const double value) const { return logarithmic ? std::log(value) : value; }
  };

  /// The least and the greatest of some values, of those that a scale of one kind admits.
  struct Extent
  {
    bool logarithmic = false;
    double least = std::numeric_limits<double>::infinity();
    double greatest = -std::numeric_limits<double>::infinity();

    /// Whether there were other numbers, and whether there was NaN, which stands for no value.
    bool off_scale = false;
    bool has_gaps = false;

    void include(double value);
    bool empty() const { return least > greatest; }

    /// The largest magnitude, or 0.
    double size() const { return empty() ? 0. : std::max(-least, greatest); }

    /// From the least to the greatest; or well around them, if they are equal but for round-off.
    Scale scale() const;
  };
} // namespace tercet::internal
