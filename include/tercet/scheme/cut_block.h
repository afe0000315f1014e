#pragma once

#include <tercet/base/cell_set.h>
#include <tercet/scheme/term.h>

namespace tercet::internal
{
  /// What the kernel needs of a block that lies at a solid. The kernel finds all fluxes as ever,
  /// but updates only the plain cells.
  class CutBlock
  {
  public:
    virtual ~CutBlock() = default;

    virtual const CellSet &plain_cells() const = 0;

    virtual void begin(const BlockStage &stage) = 0;

    virtual bool has_gas(const Index &cell) const = 0;

    /// Comes before diffusion, which would read the solid, or else after the terms. The faces of
    /// marked cells keep what the kernel has found for them so far.
    virtual void keep_marked_fluxes(const BlockStage &stage, const FaceRows &rows) = 0;

    /// Comes after the terms, for the faces whose stencils reach into the solid.
    virtual void replace_fluxes(const BlockStage &stage, const FaceRows &rows) = 0;

    /// Comes once the fluxes are final.
    virtual void keep_fluxes(const FaceRows &rows) = 0;

    virtual void end(const BlockStage &stage) = 0;
  };
} // namespace tercet::internal
