#pragma once

#include <tercet/scheme/block_stage.h>

// What keeps water level, conserved and positive between the levels of a mesh.
namespace tercet::internal
{
  /// Completes the fluxes that the kernel has kept for one of a block's sides. After the variables'
  /// own they then have the bed's force for the cell inside, and that for a coarser cell outside.
  /// The latter includes the way from the ghost cell to its parent.
  void complete_side_fluxes(
    const BlockStage &stage, double gravity, int dimension, int side, const Box &faces);

  /// Adds the `change` of refluxing to a cell that a stage of length `dt` has updated with its own
  /// fluxes. Friction acts on that too.
  void add_to_water(int dimension,
                    const double *change,
                    double dt,
                    double roughness,
                    const View &state,
                    const Index &cell);

  /// Puts the children that have been split off coarse cells onto their own `bed`. Each family
  /// keeps its volume, its momentum and, if it can, its surface; else its water finds a level.
  void seat_on_bed(int dimension, const Box &cells, const ConstView &bed, const View &state);
} // namespace tercet::internal
