#pragma once

#include <tercet/cut_cells/shape_lattice.h>
#include <tercet/sampling/cell_part.h>

#include <vector>

// Quadrature over the gas in a part of a cell. Mirror images get mirrored points, and equal
// weights.
namespace tercet::internal
{
  struct WeightedPoint
  {
    Point position;

    /// In a unit that is the same for all parts of one cell.
    double weight;
  };

  /// By the shape at the part's centre and at those of its faces, edges and corners.
  ShapeLattice::Phase phase_in(const Shape &shape, const CellPart &part);

  /// Gauss's rule of three points along each axis, weighted with the radius if there is one. With a
  /// `shape`, the lines along the axis that is most normal to the surface end there.
  std::vector<WeightedPoint>
  gas_points(const BlockMesh &mesh, const Shape *shape, const CellPart &part, const CellPart &cell);
} // namespace tercet::internal
