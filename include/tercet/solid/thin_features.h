#pragma once

#include <tercet/solid/shape_lattice.h>

namespace tercet::internal
{
  /// Whether the shape has a part or a gap at this cell that the mesh cannot hold: one that splits
  /// the cell's gas or its solid even among its neighbours, is no larger than those, or passes
  /// between all their nodes. The lattice must reach two cells further.
  bool is_too_thin(const ShapeLattice &lattice, const Index &cell);
} // namespace tercet::internal
