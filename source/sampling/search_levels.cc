#include <tercet/sampling/search_levels.h>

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
} // namespace tercet::internal
