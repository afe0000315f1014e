#pragma once

#include <cmath>

namespace tercet::internal
{
  struct ValueAndSlope
  {
    double value;
    double slope;
  };

  /// The root of a rising `function` between `low` and `high`, which are not negative, by Newton's
  /// method. A step that leaves the bracket gives way to a bisection. `high` may be infinite.
  template <typename Function>
  double find_root(const Function &function, double x, double low, double high)
  {
    // The error after such a step is its square, and so round-off.
    constexpr double last_step = 1e-8;
    // Enough to bisect from a gas down to a vacuum.
    constexpr int most_steps = 200;

    for (int step = 0; step < most_steps; ++step)
      {
        const auto [value, slope] = function(x);
        if (value == 0.)
          break;
        (value < 0. ? low : high) = x;
        const double next = x - value / slope;
        if (std::abs(next - x) <= last_step * x)
          return next;
        x = next > low && next < high ? next : high < HUGE_VAL ? 0.5 * (low + high) : 2. * x;
      }
    return x;
  }
} // namespace tercet::internal
