#include <tercet/refinement/region_search.h>
#include <tercet/sampling/search_levels.h>

namespace tercet::internal
{
  namespace
  {
    /// A moving region is searched at every regrid, which must cost less than the steps between
    /// two. So it gets fewer points than search_level() allows.
    int repeated_search_level(const BlockMesh &mesh)
    {
      constexpr double least_budget = 0x1p18;
      constexpr double points_per_cell = 8.;
      const double base_cells = base_cells_in(mesh);
      const double budget =
        std::max(least_budget, points_per_cell * static_cast<double>(mesh.n_global_cells()));
      return affordable_level(base_cells, mesh.dimension(), budget, search_level(mesh));
    }
  } // namespace

  RegionSearch::RegionSearch(const Problem &problem)
    : problem(problem)
  {}

  std::vector<bool> RegionSearch::blocks_inside(const double time, const bool is_initial)
  {
    const BlockMesh &mesh = problem.mesh;
    const bool moves = problem.settings.refinement.region.depends_on_time;
    const int level = moves && !is_initial ? repeated_search_level(mesh) : search_level(mesh);

    BlockMap<bool> earlier;
    earlier.swap(known);
    std::vector<bool> inside(mesh.n_blocks());
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const BlockId &id = mesh.block(b);
        const int finest = std::max(id.level, level);
        if (const auto answer = earlier.find(id); answer != earlier.end())
          inside[b] = answer->second;
        else
          inside[b] = holds_a_centre(id, finest, time) ||
                      (finest < mesh.max_level() && crosses_a_diagonal(id, time));
        if (!moves)
          known[id] = inside[b];
      }
    return inside;
  }

  bool RegionSearch::holds_a_centre(const BlockId &block, const int level, const double time) const
  {
    const BlockMesh &mesh = problem.mesh;
    const Box cells = finer_cells(mesh, global_cells(mesh, block), block.level, level);
    const Lattice lattice(mesh, level, cells);
    bool inside = false;
    for_each_index(cells, [&](const Index &cell) {
      inside = inside || problem.settings.refinement.region.evaluate(lattice(cell), time);
    });
    return inside;
  }

  bool RegionSearch::crosses_a_diagonal(const BlockId &block, const double time) const
  {
    // Bounds the cost: at most 256 points for each cell along a diagonal.
    constexpr int most_levels = 8;
    const BlockMesh &mesh = problem.mesh;
    const int level = std::min(block.level + most_levels, mesh.max_level());
    const Box cells = finer_cells(mesh, global_cells(mesh, block), block.level, level);
    const Lattice lattice(mesh, level, cells);
    const long long length = std::max({cells.size(0), cells.size(1), cells.size(2)});

    // From each corner to the middle, so that mirror images are searched alike.
    for (int corner = 0; corner < 1 << mesh.dimension(); ++corner)
      for (int i = 0; i < length / 2; ++i)
        {
          Index cell = {};
          for (int d = 0; d < mesh.dimension(); ++d)
            {
              const auto depth = static_cast<int>(1LL * i * cells.size(d) / length);
              cell[d] =
                child_offset(corner)[d] == 0 ? cells.begin[d] + depth : cells.end[d] - 1 - depth;
            }
          if (problem.settings.refinement.region.evaluate(lattice(cell), time))
            return true;
        }
    return false;
  }
} // namespace tercet::internal
