#include <tercet/mesh/lattice.h>

#include <algorithm>

namespace tercet::internal
{
  template <typename Position>
  Lattice::Lattice(const BlockMesh &mesh,
                   const int level,
                   const Box &points,
                   const Position &position)
    : mesh(mesh)
    , level(level)
    , points(points)
  {
    for (int d = 0; d < 3; ++d)
      {
        positions[d].resize(points.size(d));
        for (int i = 0; i < points.size(d) && d < mesh.dimension(); ++i)
          positions[d][i] = position(mesh.axis(d), points.begin[d] + i);
      }
  }

  Lattice::Lattice(const BlockMesh &mesh, const int level, const Box &cells)
    : Lattice(mesh, level, cells, [level](const Axis &axis, const int i) {
      return axis.centre(level, i);
    })
  {}

  Lattice Lattice::of_nodes(const BlockMesh &mesh, const int level, const Box &nodes)
  {
    return {mesh, level, nodes, [level](const Axis &axis, const int node) {
              return node_position(axis, level, 2 * axis.wrapped(level, node >> 1) + (node & 1));
            }};
  }

  void Lattice::keep_inside(const int direction)
  {
    const Axis &axis = mesh.axis(direction);
    for (int i = points.begin[direction]; i < points.end[direction]; ++i)
      if (const int image = std::clamp(axis.wrapped(level, i), 0, axis.n_cells(level) - 1);
          image != i)
        positions[direction][i - points.begin[direction]] = axis.centre(level, image);
  }
} // namespace tercet::internal
