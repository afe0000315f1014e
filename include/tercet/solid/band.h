#pragma once

#include <tercet/base/cell_set.h>
#include <tercet/cut_cells/wall_stencil.h>

#include <array>
#include <optional>
#include <tuple>
#include <vector>

namespace tercet::internal
{
  /// The cells of one block that lie so near the solid that the kernel's stencils would reach into
  /// it, with all the geometry that their own scheme needs. Indices are the block's. Distances
  /// start at a cell's centroid, and are in its widths.
  struct Band
  {
    /// The kernel's stencils reach so far from a face.
    static constexpr int reach = 3;

    /// The slopes of one cell, by least squares.
    struct Fit
    {
      struct Neighbour
      {
        /// Its place in `sources`; the cell's own if the solid blocks the way to it.
        int source;
        /// The slopes gain these times its value less the cell's.
        Point weights;
      };

      int source;
      /// The cell's least width divided by each width, and by its radius if there is one.
      Point width_ratios = {};
      double width_over_radius = 0.;
      std::vector<Neighbour> neighbours = {};

      /// Where the reconstruction is evaluated: on faces between cells, and on walls and the
      /// domain's sides.
      std::vector<Point> inner_points = {};
      std::vector<Point> outer_points = {};
      bool is_at_side = false;

      /// If the cell has one wall: its normal as a gradient and as a displacement, whose dot
      /// product is 1. They are parallel only if the widths are equal.
      Point normal = {};
      Point normal_step = {};

      /// The centroid as a position.
      Point centroid = {};
      Point widths = {};
      /// With diffusion: the first of its walls' `stencils`, and the end of them.
      std::array<int, 2> stencils = {};
    };

    /// An open face of one of the cells.
    struct Face
    {
      Index index;
      int direction;
      /// Whether the kernel's flux will not do.
      bool is_replaced;

      /// For the cells below and above it: the weight of the kernel's face value. It is 1 if the
      /// centroids in the kernel's stencil lie on a straight line through the face, and falls to 0
      /// as they stray from it.
      std::array<double, 2> straightness = {};

      /// Between two cut cells: the centroid of the open part, in widths from the cells' centres.
      std::optional<Point> opening = {};

      /// For the cells below and above it; -1 beyond a side of the domain.
      std::array<int, 2> fits = {-1, -1};
      std::array<Point, 2> points = {};
      /// The sources of the first two cells beyond that side.
      std::array<int, 2> ghosts = {};
    };

    struct Wall
    {
      Point point;
      Point normal;
      /// Its area, directed into the solid, over the volume of the cell's gas.
      Point area;
      /// What a unit of pressure adds to the moment of a force at `point`, since the wall is not
      /// flat.
      Point couple = {};
    };

    struct Cell
    {
      Index index;
      int fit;
      double share;
      /// The part of `share` that is added to what the shape leaves; see CutGeometry::Pool.
      double added_share;
      double volume;
      Point centroid;
      Point widths;

      /// Places in Band::faces. A closed face has faces.size().
      std::array<int, 6> faces = {};
      /// Over the volume of the gas.
      std::array<double, 6> areas = {};
      std::vector<Wall> walls = {};

      /// Places in `members`: one if the cell has a pool of its own, and else one for each
      /// neighbour's pool. members.size() stands for none.
      std::vector<int> memberships = {};

      Point position_of(const Wall &wall) const
      {
        return plus_multiple(centroid, 1., by_entries(wall.point, widths));
      }
    };

    /// A part of a cell's gas in a pool.
    struct Member
    {
      int source;
      int fit;
      /// The share of the cell's gas that is lent, and its share of the pool's gas.
      double loan;
      double weight;
      /// From the centroid of the pool, in the widths of the pool's own cell.
      Point point;
      /// Those widths over the member's.
      Point stretch;
    };

    struct Pool
    {
      /// The member that is its own cell. The others follow up to `end`.
      int first;
      int end;
      /// For each neighbour, its member counted from `first`, or `end - first`.
      std::vector<int> places;
      /// Along each axis: the larger open face of the pool's own cell over its share of gas. A flow
      /// replaces that gas so many times as fast as a whole cell's.
      Point flushing_rates = {};
    };

    /// The lattice covers the block and `reach` + 1 cells around it. The kernel's diffusion has a
    /// wider stencil, and so widens the band.
    Band(CutGeometry &geometry,
         const ShapeLattice &lattice,
         const BlockId &block,
         bool has_diffusion);

    /// The cells, ghost cells too, whose states are read.
    std::vector<Index> sources;
    std::vector<Fit> fits;
    std::vector<WallStencil> stencils;

    /// In the order of the block's cells.
    std::vector<Cell> cells;

    /// By direction, and then in that order.
    std::vector<Face> faces;

    std::vector<Pool> pools;
    std::vector<Member> members;

    /// The block's cells with gas, those of them that are not in the band and so lie three cells or
    /// more from any cut, and those without.
    CellSet gas;
    CellSet plain;
    CellSet solid;

    /// Null for a cell that is not in the band.
    const Cell *find(const Index &index) const;
  };

  /// The order of a block's cells.
  inline bool comes_before(const Index &a, const Index &b)
  {
    return std::tie(a[2], a[1], a[0]) < std::tie(b[2], b[1], b[0]);
  }
} // namespace tercet::internal
