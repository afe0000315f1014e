#pragma once

#include <tercet/mesh/lattice.h>

// Formulas are searched on lattices that are finer than the mesh. These say how much finer.
namespace tercet::internal
{
  /// The finest level, up to `highest`, on which `base_points` that are halved along `n_axes` axes
  /// become at most `budget` points.
  int affordable_level(double base_points, int n_axes, double budget, int highest);

  double base_cells_in(const BlockMesh &mesh);

  /// The global indices of a block's cells.
  inline Box global_cells(const BlockMesh &mesh, const BlockId &block)
  {
    return mesh.cells().shifted(mesh.first_cell(block));
  }

  /// The level on which the whole domain is searched once.
  int search_level(const BlockMesh &mesh);

  /// The cells of `level` that make up `cells` of `own_level`. Indices are global.
  Box finer_cells(const BlockMesh &mesh, const Box &cells, int own_level, int level);
} // namespace tercet::internal
