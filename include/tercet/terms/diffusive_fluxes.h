#pragma once

#include <tercet/terms/coefficient.h>

// The passes of diffusion. A gas's shifts (see Averages) are the first of the near fields, each
// under the number that its variable has among FrontFields::primitives.
namespace tercet::internal
{
  struct DiffusionPass
  {
    const Physics &physics;
    const BlockStage &stage;
    const FaceRows &rows;
    const CoefficientFields &coefficient;
    /// Whether the whole mesh is Cartesian, with equal widths along each axis.
    bool is_even;
  };

  /// From a gas's ratios of averages, which are second order, to the averages of the velocity, the
  /// enthalpy and the mass fractions.
  void find_gas_shifts(const Gas &gas,
                       const Physics &physics,
                       const BlockStage &stage,
                       const Box &cells);

  /// Of a scalar, or of a gas's tracers.
  void add_diffusive_fluxes(const DiffusionPass &pass);

  /// The stress, its work, and conduction. Along a radius it leaves the hoop stress in the
  /// component `hoop` of the fluxes.
  void add_viscous_fluxes(const DiffusionPass &pass, double prandtl, int hoop);
} // namespace tercet::internal
