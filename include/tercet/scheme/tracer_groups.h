#pragma once

#include <tercet/base/number.h>

#include <vector>

// Limiting each tracer alone would let the sum of some species drift. So wherever a group's sum is
// level, what the limiters add must sum to 0 as well.
namespace tercet::internal
{
  using TracerGroup = std::vector<int>;
  using TracerGroups = std::vector<TracerGroup>;

  /// Whether the sum of `change(c)` is round-off beside that of `size(c)`.
  template <typename Number, typename Change, typename Size>
  auto is_level(const TracerGroup &group, const Change &change, const Size &size)
  {
    constexpr double round_off = 1e-10;
    Number sum(0.);
    Number magnitude(0.);
    for (const int c : group)
      {
        sum += change(c);
        magnitude += abs(size(c));
      }
    return abs(sum) <= round_off * magnitude;
  }

  /// Returns the factor for each `value(c)` that shrinks the gains or the losses until they cancel.
  /// Every bound that the values keep still holds then.
  template <typename Number, typename Value>
  auto balancing_factor(const TracerGroup &group, const Value &value)
  {
    Number gains(0.);
    Number losses(0.);
    for (const int c : group)
      {
        gains += max(value(c), Number(0.));
        losses += max(-value(c), Number(0.));
      }
    return [of_gains = select(gains > losses, losses / gains, Number(1.)),
            of_losses = select(losses > gains, gains / losses, Number(1.))](const Number &own) {
      return select(own > Number(0.), of_gains, of_losses);
    };
  }

  /// Gives the members the least of their `factor(c)`. One whose fraction varies by no more than
  /// round-off, as `variation(c)` tells, keeps its own, lest it flatten the others.
  template <typename Factor, typename Variation>
  void
  share_least_factor(const TracerGroup &group, const Factor &factor, const Variation &variation)
  {
    constexpr double round_off = 1e-15;
    double least = 1.;
    for (const int c : group)
      least = variation(c) > round_off ? min(factor(c), least) : least;
    for (const int c : group)
      factor(c) = min(factor(c), least);
  }
} // namespace tercet::internal
