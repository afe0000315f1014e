#pragma once

#include <tercet/base/settings.h>

// What a case's settings amount to.
namespace tercet::internal
{
  inline bool is_uneven(const MeshSettings &mesh, const int direction)
  {
    const AxisSettings &axis = mesh.axes[direction];
    return axis.map || !axis.faces.empty() || mesh.jitter > 0.;
  }

  inline bool is_steady(const Settings &settings)
  {
    return settings.steady.tolerance.has_value();
  }

  inline bool has_diffusion(const Settings &settings)
  {
    return settings.equation.viscosity || settings.equation.diffusivity;
  }

  inline bool has_noslip_solid(const Settings &settings)
  {
    return settings.solid.shape && settings.equation.viscosity &&
           settings.solid.wall != SolidWall::slip;
  }
} // namespace tercet::internal
