#include <tercet/base/features.h>
#include <tercet/operator/dry_blocks.h>
#include <tercet/problem/sides.h>
#include <tercet/water/shallow_water.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Water moves by a cell in each of a step's stages at most.
    constexpr int reach_of_step = 4;

    bool is_dry_land(const ConstView &state, const Box &cells, const int dimension)
    {
      for (int j = cells.begin[1]; j < cells.end[1]; ++j)
        for (int c = 0; c <= dimension; ++c)
          if (const double *row = &state({0, j, 0}, c);
              std::any_of(row + cells.begin[0], row + cells.end[0], [&](const double value) {
                return c == 0 ? value > dry_depth : value != 0.;
              }))
            return false;
      return true;
    }
  } // namespace

  DryBlocks::DryBlocks(const Problem &problem)
    : problem(problem)
  {
    const BlockMesh &mesh = problem.mesh;
    const Index &size = mesh.cells().end;
    if (problem.terrain == nullptr || problem.physics.has_source() || !problem.physics.vectorize ||
        is_steady(problem.settings) ||
        *std::min_element(size.begin(), size.begin() + mesh.dimension()) < reach_of_step)
      return;

    is_dry = has_slept = is_out_of_reach = was_out_of_reach = std::vector<bool>(mesh.n_blocks());
    neighbours.resize(mesh.n_blocks());
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        bool is_enclosed = true;
        for (int side = 0; side < 2 * mesh.dimension(); ++side)
          is_enclosed &= !touches_side(mesh, mesh.block(b), side) ||
                         !has_formula(problem.settings.boundaries[side]);
        for (const Neighbour &neighbour : mesh.neighbours(b))
          if (neighbour.rank == mesh.communicator().rank())
            neighbours[b].push_back(mesh.number_of(neighbour.id));
          else
            is_enclosed = false;
        may_sleep.push_back(is_enclosed);
      }
  }

  bool DryBlocks::has_water_near(const int b, const Field &state) const
  {
    const BlockMesh &mesh = problem.mesh;
    for (std::size_t k = 0; k < neighbours[b].size(); ++k)
      {
        if (is_dry[neighbours[b][k]])
          continue;
        Box facing = mesh.cells();
        for (int d = 0; d < mesh.dimension(); ++d)
          if (const int direction = mesh.neighbours(b)[k].direction[d]; direction != 0)
            {
              const int first = direction > 0 ? 0 : facing.end[d] - reach_of_step;
              facing = facing.with_range(d, first, first + reach_of_step);
            }
        if (!is_dry_land(state[neighbours[b][k]].view(), facing, mesh.dimension()))
          return true;
      }
    return false;
  }

  void DryBlocks::begin_step(const Field &state, const bool arrays_are_intact)
  {
    const BlockMesh &mesh = problem.mesh;
    const auto n_blocks = static_cast<int>(may_sleep.size());
    if (!arrays_are_intact)
      for (std::vector<bool> *flags : {&was_out_of_reach, &has_slept})
        std::fill(flags->begin(), flags->end(), false);
    for (int b = 0; b < n_blocks; ++b)
      is_dry[b] = has_slept[b] || is_dry_land(state[b].view(), mesh.cells(), mesh.dimension());
    for (int b = 0; b < n_blocks; ++b)
      is_out_of_reach[b] = may_sleep[b] && is_dry[b] && !has_water_near(b, state);
  }

  void DryBlocks::end_step()
  {
    for (std::size_t b = 0; b < has_slept.size(); ++b)
      has_slept[b] = sleeps(static_cast<int>(b));
    was_out_of_reach = is_out_of_reach;
  }
} // namespace tercet::internal
