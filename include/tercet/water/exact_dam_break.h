#pragma once

#include <tercet/water/face_flux.h>

namespace tercet::internal
{
  /// By how much a wave that takes water from the depth `from` to `to` speeds it up, in the
  /// direction in which the wave runs: a bore if it deepens, and else a fan.
  double speed_gain(double gravity, double from, double to);

  /// The exact solution for two states that meet on a flat bed (Stoker, Water Waves, 1957). Either
  /// may be dry, and they may part so fast that dry land opens between them.
  class ExactDamBreak
  {
  public:
    ExactDamBreak(double gravity, const WaterSide<double> &left, const WaterSide<double> &right);

    /// For x / t.
    WaterSide<double> at(double speed) const;

    /// The water from the left lies below this speed.
    double contact_speed() const { return middle.u; }

  private:
    double gravity;
    WaterSide<double> left;
    WaterSide<double> right;
    WaterSide<double> middle;
  };

  /// The water at x / t = `speed`, if a wave runs to the left into `ahead` and leaves `behind`.
  WaterSide<double> within_left_wave(double gravity,
                                     const WaterSide<double> &ahead,
                                     const WaterSide<double> &behind,
                                     double speed);
} // namespace tercet::internal
