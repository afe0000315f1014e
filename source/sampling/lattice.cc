#include <tercet/sampling/lattice.h>

#include <cmath>

namespace tercet::internal
{
  int affordable_level(const double base_points,
                       const int n_axes,
                       const double budget,
                       const int highest)
  {
    int level = 0;
    while (level < highest && std::ldexp(base_points, n_axes * (level + 1)) <= budget)
      ++level;
    return level;
  }

  double base_cells_in(const BlockMesh &mesh)
  {
    double count = 1.;
    for (int d = 0; d < mesh.dimension(); ++d)
      count *= mesh.axis(d).n_cells(0);
    return count;
  }

  int search_level(const BlockMesh &mesh)
  {
    // The search has at most the larger of these numbers of points, which bounds the start-up time.
    constexpr double least_budget = 0x1p23;
    constexpr double points_per_cell = 64.;
    const double base_cells = base_cells_in(mesh);
    return affordable_level(base_cells,
                            mesh.dimension(),
                            std::max(least_budget, points_per_cell * base_cells),
                            mesh.max_level());
  }

  Box finer_cells(const BlockMesh &mesh, const Box &cells, const int own_level, const int level)
  {
    const Index ratio = on_axes(mesh.dimension(), 1 << (level - own_level), 1);
    return {cells.begin * ratio, cells.end * ratio};
  }

  Lattice::Lattice(const BlockMesh &mesh, const int level, const Box &cells)
    : mesh(mesh)
    , level(level)
    , cells(cells)
  {
    for (int d = 0; d < 3; ++d)
      {
        centres[d].resize(cells.size(d));
        for (int i = 0; i < cells.size(d) && d < mesh.dimension(); ++i)
          centres[d][i] = mesh.axis(d).centre(level, cells.begin[d] + i);
      }
  }

  void Lattice::keep_inside(const int direction)
  {
    const Axis &axis = mesh.axis(direction);
    for (int i = cells.begin[direction]; i < cells.end[direction]; ++i)
      if (const int image = std::clamp(axis.wrapped(level, i), 0, axis.n_cells(level) - 1);
          image != i)
        centres[direction][i - cells.begin[direction]] = axis.centre(level, image);
  }
} // namespace tercet::internal
