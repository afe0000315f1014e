#pragma once

#include <tercet/gas/exact_riemann.h>

// The state of a gas on an open side. The domain lies to the left, so u is the speed outwards. Each
// state is the one that holds what the side is given, and that a single wave joins to the gas
// inside: half a Riemann problem.
namespace tercet::internal
{
  /// Gas leaves at the pressure of `ambient`, unless it is too fast to notice it. It enters from
  /// rest in `ambient` without loss, at an angle to the normal that has this `cosine`. Across the
  /// side it is at most as fast as sound.
  GasState state_at_vessel(const LeftWave &inside, const GasState &ambient, double cosine);

  /// The mass flux is that of `given`, unless a shock drives a supersonic inflow back, or suction
  /// chokes.
  GasState state_at_inlet(const LeftWave &inside, const GasState &given);

  /// The pressure of a gas that enters so.
  double
  pressure_from_rest(double gamma, const GasState &ambient, double inward_speed, double cosine);

  /// `gas`, brought to the pressure p along its isentrope.
  GasState compressed(double gamma, const GasState &gas, double p);

  inline bool is_supersonic(const double gamma, const GasState &gas)
  {
    return gas.rho * gas.u * gas.u >= gamma * gas.p;
  }
} // namespace tercet::internal
