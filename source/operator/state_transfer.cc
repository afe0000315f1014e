#include <tercet/cut_cells/stencil.h>
#include <tercet/operator/background.h>
#include <tercet/operator/state_transfer.h>
#include <tercet/operator/variant.h>
#include <tercet/sampling/terrain.h>
#include <tercet/solid/solid.h>
#include <tercet/water/level_jumps.h>

#include <memory>

namespace tercet::internal
{
  SplitExtras radial_extras(const BlockMesh &mesh, const BlockId &block)
  {
    SplitExtras extras;
    extras.radial_direction = mesh.radial_direction();
    if (extras.radial_direction >= 0)
      extras.share = [&mesh, &block](const Index &cell) {
        return mesh.radius(block.level, mesh.first_cell(block)).share(cell);
      };
    return extras;
  }

  void extend_gas_into_solid(const Problem &problem, const View cells)
  {
    const int dim = problem.mesh.dimension();
    const int n = problem.physics.n_components();
    const Box all = problem.mesh.cells().grown(on_axes(dim, BlockMesh::corner_layers));
    std::vector<Index> empty;
    const auto has_gas = [&](const Index &cell) {
      return all.contains(cell) && cells(cell, dim + 1) != filler_energy;
    };
    for_each_index(all, [&](const Index &cell) {
      if (!has_gas(cell))
        empty.push_back(cell);
    });
    if (static_cast<long long>(empty.size()) == all.count())
      return;

    // Layer by layer, each cell takes the mean of its neighbours.
    CellArray means(all, n);
    while (!empty.empty())
      {
        const auto count_around = [&](const Index &cell) {
          int count = 0;
          for (int side = 0; side < 2 * dim; ++side)
            count += has_gas(moved(cell, side / 2, side % 2 * 2 - 1)) ? 1 : 0;
          return count;
        };
        const auto layer = std::partition(
          empty.begin(), empty.end(), [&](const Index &cell) { return count_around(cell) == 0; });
        for (auto cell = layer; cell != empty.end(); ++cell)
          for (int c = 0; c < n; ++c)
            {
              const auto value_at = [&](const int side) {
                const Index other = moved(*cell, side / 2, side % 2 * 2 - 1);
                return has_gas(other) ? cells(other, c) : 0.;
              };
              means.view()(*cell, c) = side_sum(2 * dim, value_at) / count_around(*cell);
            }
        for (auto cell = layer; cell != empty.end(); ++cell)
          copy_cells(means.view(), box_at(*cell), n, cells);
        empty.erase(layer, empty.end());
      }
  }

  Field state_from_old_blocks(const SolverParts &problem,
                              const WidthTables &widths,
                              BlockMap<CellArray> old_blocks,
                              const BlockMap<CellArray> &old_background)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_stored();
    const Index half = mesh.cells().end / on_axes(mesh.dimension(), 2, 1);
    const std::vector<Box> children = {mesh.cells()};
    const std::unique_ptr<Interpolator> interpolator = make_interpolator(problem);

    CellArray room(mesh.cells_and_ghosts(), n);
    const auto deviations_of = [&](const BlockId &id) -> ConstView {
      if (problem.background == nullptr)
        return old_blocks.at(id).view();
      add_cells(old_blocks.at(id).view(),
                -1.,
                old_background.at(id).view(),
                mesh.cells_and_ghosts(),
                n,
                room.view());
      return room.view();
    };

    Field state(mesh.n_blocks());
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const BlockId &id = mesh.block(b);
        if (const auto same = old_blocks.find(id); same != old_blocks.end())
          {
            state[b] = std::move(same->second);
            continue;
          }

        state[b] = CellArray(mesh.cells_and_ghosts(), n);
        const View cells = state[b].view();
        const ConstView background =
          problem.background != nullptr ? problem.background->of_block(b).cells : View();
        if (const auto parent = old_blocks.find(id.parent()); parent != old_blocks.end())
          {
            const Index shift = Index{} - id.offset_in_parent() * half;
            SplitExtras extras = radial_extras(mesh, id);
            extras.background = background;
            if (background)
              extras.deviations = deviations_of(id.parent()).shifted(shift);
            interpolator->split(
              parent->second.view().shifted(shift), children, widths.of_parents(b), cells, extras);
            if (problem.terrain != nullptr)
              seat_on_bed(mesh.dimension(), mesh.cells(), problem.terrain->bed(id), cells);
            continue;
          }

        for_each_index(child_offsets(mesh.dimension()), [&](const Index &offset) {
          const BlockId child = id.child(offset);
          const Transfer average = mesh.child_to_parent(offset);
          const Radius radius = mesh.radius(child.level, mesh.first_cell(child));
          average.apply(deviations_of(child), n, cells, radius);
          if (!background)
            return;

          // Far below the background, round-off in the sum could outweigh the state.
          add_cells(cells, 1., background, average.box, n, cells);
          if (!problem.physics.admissible(cells, average.box))
            average.apply(old_blocks.at(child).view(), n, cells, radius);
        });
      }
    if (problem.terrain != nullptr)
      problem.terrain->fill(state);
    return state;
  }
} // namespace tercet::internal
