#pragma once

#include <tercet/cut_cells/cut_cell.h>

namespace tercet::internal
{
  /// The moment of a unit of pressure on one of a cell's walls, about that wall's centroid. The
  /// walls at a corner share theirs by area. For a mesh without a radius.
  Point wall_couple(const CutCell &cell, const CutCell::Wall &wall, int dim, const Point &widths);
} // namespace tercet::internal
