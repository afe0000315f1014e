#pragma once

#include <tercet/scheme/physics.h>

#include <memory>
#include <string>

namespace tercet::internal
{
  EquationInfo describe_water(const std::string &name, int dimension);

  std::unique_ptr<Physics> make_water_physics(const EquationInfo &info, double gravity);

  /// Inlets and outlets.
  std::unique_ptr<SideRule> make_water_sides(int dimension, double gravity);
} // namespace tercet::internal
