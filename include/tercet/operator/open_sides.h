#pragma once

#include <tercet/boundaries/relaxation.h>
#include <tercet/boundaries/side_memory.h>
#include <tercet/operator/ghost_filler.h>
#include <tercet/scheme/open_faces.h>

#include <memory>
#include <vector>

namespace tercet::internal
{
  /// Sets the fluxes through inlets, outlets and reservoirs, on the mesh as it is now, and keeps
  /// their memory up to date.
  class OpenSides
  {
  public:
    /// `memory` is null for the background, which is steady.
    OpenSides(const Problem &problem, const GhostFiller &ghosts, SideMemory *memory);
    OpenSides(const OpenSides &) = delete;

    /// Null if the block has no open face at the boundaries' time.
    OpenFaces *of_block(int b);

    /// Moves the running means towards the gas that the step's last stage had inside the faces.
    void end_step(double time, double dt);

  private:
    class Block : public OpenFaces
    {
    public:
      Block(const OpenSides &sides, int number);

      void set_fluxes(const BlockStage &stage, const FaceRows &rows) override;
      void let_tracers_in(const BlockStage &stage, const FaceRows &rows) const override;
      void set_flux(const BlockStage &stage,
                    int side,
                    const Index &face,
                    const double *inside,
                    View fluxes) override;

      void end_step(double time, double dt);

    private:
      /// Calls `visit(face, opening)` for the open ones among some faces.
      template <typename Visitor>
      void for_each_opening(int direction, const Box &faces, const Visitor &visit) const;

      void set_gas_flux(const BlockStage &stage,
                        SideRule::Opening opening,
                        const Index &face,
                        const ConstView &inside,
                        const View &fluxes);

      const OpenSides &sides;
      int number;
      /// For each side, what the latest stage had inside its faces, as in SideMemory.
      std::array<CellArray, 6> latest;
    };

    Problem problem;
    Relaxation relaxation;
    const GhostFiller &ghosts;
    SideMemory *memory;
    /// Null for a block on no side.
    std::vector<std::unique_ptr<Block>> blocks;
  };
} // namespace tercet::internal
