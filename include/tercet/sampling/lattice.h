#pragma once

#include <tercet/mesh/block_mesh.h>

// Formulas are searched on lattices: the centres of cells that are finer than the mesh's.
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

  /// The centres of a box of cells with global indices.
  class Lattice
  {
  public:
    Lattice(const BlockMesh &mesh, int level, const Box &cells);

    /// Moves centres beyond the ends of an axis to the periodic image, or else to the last cell.
    void keep_inside(int direction);

    Point operator()(const Index &cell) const
    {
      const Index i = cell - cells.begin;
      return {centres[0][i[0]], centres[1][i[1]], centres[2][i[2]]};
    }

  private:
    const BlockMesh &mesh;
    int level;
    Box cells;
    std::array<std::vector<double>, 3> centres;
  };
} // namespace tercet::internal
