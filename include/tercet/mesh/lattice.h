#pragma once

#include <tercet/mesh/block_mesh.h>

namespace tercet::internal
{
  /// Where node `node` of an axis lies. Node 2i is the lower face of cell i, and the next its
  /// centre.
  inline double node_position(const Axis &axis, const int level, const int node)
  {
    return node % 2 == 0 ? axis.face(level, node / 2) : axis.centre(level, node / 2);
  }

  /// A box of points of one level, with global indices, on which formulas are searched.
  class Lattice
  {
  public:
    /// The centres of cells.
    Lattice(const BlockMesh &mesh, int level, const Box &cells);

    /// Indices beyond a periodic side have the position of their image.
    static Lattice of_nodes(const BlockMesh &mesh, int level, const Box &nodes);

    /// Moves centres beyond the ends of an axis to the periodic image, or else to the last cell.
    void keep_inside(int direction);

    Point operator()(const Index &point) const
    {
      const Index i = point - points.begin;
      return {positions[0][i[0]], positions[1][i[1]], positions[2][i[2]]};
    }

    /// The x of a row's points.
    const double *row() const { return positions[0].data(); }

  private:
    /// `position(axis, index)` gives each coordinate.
    template <typename Position>
    Lattice(const BlockMesh &mesh, int level, const Box &points, const Position &position);

    const BlockMesh &mesh;
    int level;
    Box points;
    std::array<std::vector<double>, 3> positions;
  };
} // namespace tercet::internal
