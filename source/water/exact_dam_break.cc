#include <tercet/water/exact_dam_break.h>

#include <cmath>

namespace tercet::internal
{
  double speed_gain(const double gravity, const double from, const double to)
  {
    return to > from ? (to - from) * std::sqrt(0.5 * gravity * (1. / to + 1. / from))
                     : 2. * (std::sqrt(gravity * to) - std::sqrt(gravity * from));
  }

  WaterSide<double> within_left_wave(const double gravity,
                                     const WaterSide<double> &ahead,
                                     const WaterSide<double> &behind,
                                     const double speed)
  {
    const double c = std::sqrt(gravity * ahead.h);
    if (behind.h > ahead.h)
      {
        const double ratio = behind.h / ahead.h;
        return speed < ahead.u - c * std::sqrt(0.5 * ratio * (1. + ratio)) ? ahead : behind;
      }

    const double in_fan = (ahead.u + 2. * c - speed) / 3.;
    if (in_fan >= c)
      return ahead;
    if (in_fan <= std::sqrt(gravity * behind.h))
      return behind;
    return {in_fan * in_fan / gravity, speed + in_fan};
  }

  ExactDamBreak::ExactDamBreak(const double gravity,
                               const WaterSide<double> &left,
                               const WaterSide<double> &right)
    : gravity(gravity)
    , left(left)
    , right(right)
  {
    const auto from_left = [&](const double h) { return left.u - speed_gain(gravity, left.h, h); };
    const auto from_right = [&](const double h) {
      return right.u + speed_gain(gravity, right.h, h);
    };
    if (left.h == 0. || right.h == 0. || from_left(0.) <= from_right(0.))
      {
        middle = {0., left.h > 0. ? from_left(0.) : from_right(0.)};
        return;
      }

    double low = 0.;
    double high = std::max(left.h, right.h);
    while (from_left(high) > from_right(high))
      high *= 2.;
    while (low < 0.5 * (low + high) && 0.5 * (low + high) < high)
      {
        const double h = 0.5 * (low + high);
        (from_left(h) > from_right(h) ? low : high) = h;
      }
    middle = {high, 0.5 * (from_left(high) + from_right(high))};
  }

  WaterSide<double> ExactDamBreak::at(const double speed) const
  {
    if (speed <= middle.u)
      return within_left_wave(gravity, left, middle, speed);
    const WaterSide<double> image =
      within_left_wave(gravity, {right.h, -right.u}, {middle.h, -middle.u}, -speed);
    return {image.h, -image.u};
  }
} // namespace tercet::internal
