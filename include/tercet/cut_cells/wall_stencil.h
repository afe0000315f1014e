#pragma once

#include <tercet/cut_cells/cut_geometry.h>

#include <vector>

namespace tercet::internal
{
  /// How the slope into the gas at a wall follows from the cells around it. For a quantity w it is
  /// the weighted sum of the cells' w less the wall's, less `drift` · ∇w. That is exact for a
  /// linear w. No weight is negative, and their sum is about that of a wall on a face of a whole
  /// cell, however small the cut cell is. So the step stays that of the uncut mesh.
  struct WallStencil
  {
    WallStencil(CutGeometry &geometry, int level, const Index &cell, const CutCell::Wall &wall);

    Point position;
    /// Into the gas; 0 if the wall has no area.
    Point normal = {};

    /// Of the cell itself, of each of stencil_offsets(), and of all.
    double own_weight = 0.;
    std::vector<double> weights;
    double total_weight = 0.;

    /// The weighted sum of the cells' offsets along the wall.
    Point drift = {};
  };
} // namespace tercet::internal
