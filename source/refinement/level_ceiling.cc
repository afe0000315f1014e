#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/refinement/level_ceiling.h>
#include <tercet/sampling/search_levels.h>

#include <cmath>

namespace tercet::internal
{
  LevelCeiling::LevelCeiling(const Problem &problem)
    : problem(problem)
  {}

  void LevelCeiling::set_time(const double new_time)
  {
    earlier.swap(known);
    known.clear();
    if (new_time != time && problem.settings.refinement.highest_level.depends_on_time)
      earlier.clear();
    time = new_time;
  }

  bool LevelCeiling::may_refine(const BlockId &block)
  {
    const BlockMesh &mesh = problem.mesh;
    if (top_level >= 0 && block.level >= top_level)
      return false;
    if (block.level >= mesh.max_level() || !problem.settings.refinement.highest_level)
      return block.level < mesh.max_level();
    if (const auto answer = known.find(block); answer != known.end())
      return answer->second;
    if (const auto answer = earlier.find(block); answer != earlier.end())
      return known[block] = answer->second;

    bool may = formula_allows_children(block);
    if (block.level > 0)
      for_each_index(neighbourhood(mesh.dimension()), [&](const Index &direction) {
        if (!may || mesh.is_outside(block, direction))
          return;
        BlockId neighbour = {block.level, block.position + direction};
        for (int d = 0; d < mesh.dimension(); ++d)
          {
            const int n = mesh.axis(d).n_cells(block.level) / mesh.cells().end[d];
            neighbour.position[d] = (neighbour.position[d] + n) % n;
          }
        may = may_refine(neighbour.parent());
      });
    return known[block] = may;
  }

  bool LevelCeiling::formula_allows_children(const BlockId &block) const
  {
    const BlockMesh &mesh = problem.mesh;
    const int level = block.level + 1;
    const Box cells = finer_cells(mesh, global_cells(mesh, block), block.level, level);
    const Lattice lattice(mesh, level, cells);
    bool is_allowed = true;
    for_each_index(cells, [&](const Index &cell) {
      const double highest =
        problem.settings.refinement.highest_level.evaluate(lattice(cell), time);
      if (!(highest >= 0.))
        fail(time == 0.,
             locate(problem.settings, "Refinement/Highest level") + " is " +
               (std::isnan(highest) ? "not a number" : to_text(highest)) + " at " +
               position_text(lattice(cell), mesh.dimension()) +
               (time > 0. ? ", t = " + to_text(time) : "") +
               ".\nIts formula must give 0 or more everywhere, as max(0, ...) does.");
      is_allowed &= highest >= level;
    });
    return is_allowed;
  }
} // namespace tercet::internal
