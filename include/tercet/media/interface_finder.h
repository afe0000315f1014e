#pragma once

#include <tercet/formula_law/medium.h>
#include <tercet/mesh/block_mesh.h>

namespace tercet::internal
{
  /// Finds where a medium jumps between the centres of two cells, from four readings a cell.
  class InterfaceFinder
  {
  public:
    /// For a system, a flux that changes too steeply for the cells counts as a jump too. The medium
    /// goes on beyond the `open_sides`, and is its own mirror image beyond the others.
    InterfaceFinder(const Medium &medium,
                    const BlockMesh &mesh,
                    bool is_system,
                    const std::array<bool, 6> &open_sides);

    /// Writes 1 at each of these faces across `direction` that has a jump, and returns whether any
    /// does. They have global indices.
    bool find(int level, const Box &faces, int direction, double time, View jumps);

  private:
    const BlockMesh &mesh;
    std::array<bool, 6> open_sides;
    int n_formulas;
    /// The formulas from this one on are fluxes whose steepness counts.
    int first_steep;
    /// One bit for each axis that some formula depends on.
    unsigned axes = 0;
    RowEvaluator rows;
  };
} // namespace tercet::internal
