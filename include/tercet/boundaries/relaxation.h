#pragma once

#include <tercet/problem/problem.h>
#include <tercet/scheme/side_rule.h>

#include <bitset>
#include <optional>

namespace tercet::internal
{
  /// How the running mean of an open face starts, and how fast it follows the gas.
  ///
  /// If an inlet and an outlet relax equally fast, each reacts to a change that the other is about
  /// to undo, and a duct oscillates for tens of crossings. So an inlet that faces an outlet relaxes
  /// more slowly. At the start it also acts as a `prescribed` side with the outlet's pressure, and
  /// its mean stands still until the outlet's response has arrived.
  class Relaxation
  {
  public:
    struct OutletPressures
    {
      double asked;
      double initial;
    };

    explicit Relaxation(const Problem &problem);

    SideRule::Sound
    first_mean(const SideRule::Opening &opening, const SideRule::Sound &inside, double time) const;

    /// The mean moves by this share of its distance from the gas, in a step that ends at `time`.
    double share(const SideRule::Opening &opening, double time, double dt) const;

  private:
    bool is_led_by_outlet(const SideRule::Opening &opening) const;

    /// The time until which the face's mean stands still.
    double waiting_time(const SideRule::Opening &opening) const;

    const Settings &settings;
    const Physics &physics;
    double length;
    std::optional<OutletPressures> outlet;
    /// For each side, whether another may be an outlet or a reservoir.
    std::bitset<6> faces_outlet;
  };
} // namespace tercet::internal
