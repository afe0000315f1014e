#pragma once

#include <tercet/operator/solver_parts.h>
#include <tercet/problem/width_tables.h>
#include <tercet/scheme/interpolator.h>

namespace tercet::internal
{
  /// The state on the mesh as it is now, from the old blocks that overlap this rank's. Children
  /// are interpolated and parents averaged, so every integral is kept. With a background, that
  /// is done to the deviation from it.
  Field state_from_old_blocks(const SolverParts &problem,
                              const WidthTables &widths,
                              BlockMap<CellArray> old_blocks,
                              const BlockMap<CellArray> &old_background);

  /// For interpolating the cells of a block.
  SplitExtras radial_extras(const BlockMesh &mesh, const BlockId &block);

  /// Gives the cells of a block that hold the filler, ghost cells too, the state of the gas nearby.
  /// A block without gas stays as it is.
  void extend_gas_into_solid(const Problem &problem, View cells);
} // namespace tercet::internal
