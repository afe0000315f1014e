#pragma once

#include <tercet/cut_cells/shape_lattice.h>

namespace tercet::internal
{
  /// Whether the shape has a part or a gap at this cell that is too thin for the mesh. That is one
  /// which splits the cell's gas or solid into pieces that do not join within the neighbouring
  /// cells, which is enclosed by those cells, or which passes between all their nodes. The lattice
  /// must reach two cells further.
  bool is_too_thin(const ShapeLattice &lattice, const Index &cell);
} // namespace tercet::internal
