#pragma once

#include <tercet/problem/problem.h>
#include <tercet/scheme/side_rule.h>

#include <bitset>

namespace tercet::internal
{
  /// How the running mean of an open face starts, and how fast it follows the gas.
  ///
  /// An inlet and an outlet that follow equally fast chase each other: each answers what the other
  /// is about to take back, and a duct swings for tens of crossings. So an inlet that faces an
  /// outlet is the slower one. It also begins as `prescribed` does, with the wave that will be
  /// right in the end, and waits for the outlet's answer.
  class Relaxation
  {
  public:
    explicit Relaxation(const Problem &problem);

    SideRule::Sound
    first_mean(const SideRule::Opening &opening, const SideRule::Sound &inside, double time) const;

    /// How much of its way to the gas the mean goes in a step that ends at `time`.
    double share(const SideRule::Opening &opening, double time, double dt) const;

  private:
    bool is_led_by_outlet(const SideRule::Opening &opening) const;

    /// The time until which the face's mean stands still.
    double waiting_time(const SideRule::Opening &opening) const;

    const Settings &settings;
    const Physics &physics;
    double length;
    /// The factor by which the outlet is about to change the initial pressure.
    double outlets_demand = 1.;
    /// For each side, whether another may be an outlet or a reservoir.
    std::bitset<6> faces_outlet;
  };
} // namespace tercet::internal
