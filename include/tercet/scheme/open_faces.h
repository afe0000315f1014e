#pragma once

#include <tercet/scheme/term.h>

namespace tercet::internal
{
  /// The faces of one block on inlets, outlets and reservoirs. Their flux is not the numerical one
  /// between two cells, but that of the state which the side holds.
  class OpenFaces
  {
  public:
    virtual ~OpenFaces() = default;

    /// Comes before the terms add their fluxes, and leaves the tracers out.
    virtual void set_fluxes(const BlockStage &stage, const FaceRows &rows) = 0;

    /// Gives the gas that enters its tracers, once those that leave have their fluxes.
    virtual void let_tracers_in(const BlockStage &stage, const FaceRows &rows) const = 0;

    /// Does both for one face of a side, if it is open, from the conserved state just `inside` it.
    /// The tracers leave with that state's fractions.
    virtual void set_flux(
      const BlockStage &stage, int side, const Index &face, const double *inside, View fluxes) = 0;
  };
} // namespace tercet::internal
