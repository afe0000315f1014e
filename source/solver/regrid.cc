#include <tercet/mesh/transfer.h>
#include <tercet/solver/regrid.h>
#include <tercet/solver/variant.h>

namespace tercet::internal
{
  Field state_from_old_blocks(const Problem &problem,
                              const WidthTables &widths,
                              BlockMap<CellArray> old_blocks)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    const Index two = on_axes(mesh.dimension(), 2, 1);
    const Index half = mesh.cells().end / two;
    const std::vector<Box> children = {mesh.cells()};
    const std::unique_ptr<Interpolator> interpolator = make_interpolator(problem);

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
        if (const auto parent = old_blocks.find(id.parent()); parent != old_blocks.end())
          interpolator->split(parent->second.view().shifted(Index{} - id.offset_in_parent() * half),
                              children,
                              widths.of_parents(b),
                              state[b].view());
        else
          for_each_index(child_offsets(mesh.dimension()), [&](const Index &offset) {
            const Transfer average = {
              box_of(half).shifted(offset * half), Index{} - offset * mesh.cells().end, two};
            average.apply(old_blocks.at(id.child(offset)).view(), n, state[b].view());
          });
      }
    return state;
  }
} // namespace tercet::internal
