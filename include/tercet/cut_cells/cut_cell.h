#pragma once

#include <tercet/cut_cells/shape_lattice.h>
#include <tercet/cut_cells/stencil.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// The gas in one cell. Positions are in widths from the cell's centre. Volumes are relative to
  /// the whole cell, and areas to its section through the centre. So along a radius a whole face
  /// differs from 1.
  struct CutCell
  {
    struct Part
    {
      double size = 0.;
      Point centroid = {};
    };

    struct Wall
    {
      /// Its projection along each axis, directed into the solid.
      Point area = {};
      Point centroid = {};
    };

    ShapeLattice::Phase phase = ShapeLattice::Phase::solid;
    Part gas;

    /// The open part of each face.
    std::array<Part, 6> faces;

    /// None or one; at a corner, one for each of the cell's sides.
    std::vector<Wall> walls;

    bool is_whole() const { return phase == ShapeLattice::Phase::gas; }
    bool is_solid() const { return phase == ShapeLattice::Phase::solid; }
  };

  /// Adds `term(wall)` over the walls, with the same bits for every mirror image.
  template <typename Term>
  double wall_sum(const CutCell &cell, const Term &term)
  {
    const auto count = static_cast<int>(cell.walls.size());
    const auto of_wall = [&](const int k) { return term(cell.walls[k]); };
    return count == 0 ? 0. : count == 1 ? of_wall(0) : side_sum(count, of_wall);
  }

  /// Splits a cell within the domain into the 8 triangles or 48 tetrahedra between its nodes, and
  /// cuts each where the surface crosses its edges. So planes are exact, and so are corners that
  /// lie on the mesh's lines. Mirror images get mirrored bits.
  CutCell cut_cell(const Shape &shape, int level, const Index &cell);

  /// A piece of the surface in a cell; see SolidSurface::Facet.
  struct WallFacet
  {
    std::array<Point, 3> corners;
    /// Which of the cell's walls it belongs to, if that has several.
    int side;
  };

  /// The facets from which cut_cell() makes the walls.
  std::vector<WallFacet> wall_facets(const Shape &shape, int level, const Index &cell);
} // namespace tercet::internal
