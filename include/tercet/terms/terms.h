#pragma once

#include <tercet/gas/gas.h>
#include <tercet/scheme/physics.h>

// Terms that serve a scalar as well as a gas. For a scalar, `gas` is null.
namespace tercet::internal
{
  /// Keeps walls tight where their ghost cells are no plain mirror images.
  void add_tight_walls(Physics &physics);

  /// Viscosity, conduction and the diffusion of tracers or of a scalar.
  void add_diffusion(const Settings &settings, const Gas *gas, Physics &physics);

  /// The areas of faces along a radius, and a gas's pressure on the sides of a ring or a shell.
  void add_radial_terms(const Settings &settings, const Gas *gas, Physics &physics);
} // namespace tercet::internal
