#include <tercet/boundaries/side_memory.h>
#include <tercet/mesh/migration.h>
#include <tercet/problem/sides.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The first layer of ghost cells beyond a block's side.
    Box layer_beyond(const Box &cells, const int side)
    {
      const int layer = side % 2 == 0 ? -1 : cells.end[side / 2];
      return cells.with_range(side / 2, layer, layer + 1);
    }

    /// Gives a block's faces on one side the values of the old faces that they overlap.
    void carry_side(const BlockMesh &mesh,
                    const BlockMap<CellArray> &old,
                    const BlockId &id,
                    const int side,
                    const View target)
    {
      const int d = side / 2;
      const Box layer = layer_beyond(mesh.cells(), side);
      const Index half = mesh.cells().end / on_axes(mesh.dimension(), 2, 1);
      if (const auto same = old.find(id); same != old.end())
        return copy_cells(same->second.view(), layer, SideMemory::n_values, target);

      if (const auto parent = old.find(id.parent()); parent != old.end())
        return for_each_index(layer, [&](const Index &ghost) {
          Index source = halved(ghost) + id.offset_in_parent() * half;
          source[d] = ghost[d];
          copy_cells(
            parent->second.view(), box_at(ghost), SideMemory::n_values, target, source - ghost);
        });

      for_each_index(child_offsets(mesh.dimension()).with_range(d, side % 2, side % 2 + 1),
                     [&](const Index &offset) {
                       Transfer mean = mesh.child_to_parent(offset);
                       mean.box = mean.box.with_range(d, layer.begin[d], layer.end[d]);
                       mean.shift[d] = 0;
                       mean.ratio[d] = 1;
                       mean.apply(old.at(id.child(offset)).view(), SideMemory::n_values, target);
                     });
    }
  } // namespace

  CellArray SideMemory::blank() const
  {
    CellArray array(problem.mesh.cells_and_ghosts(), n_values);
    fill_cells(NAN, problem.mesh.cells_and_ghosts(), n_values, array.view());
    return array;
  }

  void SideMemory::forget()
  {
    const BlockMesh &mesh = problem.mesh;
    arrays = Field(is_on() ? mesh.n_blocks() : 0);
    for (std::size_t b = 0; b < arrays.size(); ++b)
      for (int side = 0; side < 2 * mesh.dimension() && !arrays[b].view(); ++side)
        if (touches_side(mesh, mesh.block(b), side))
          arrays[b] = blank();
  }

  void SideMemory::follow_regrid(const Partition &old_partition,
                                 const std::vector<BlockId> &old_blocks)
  {
    if (!is_on())
      return;
    const BlockMesh &mesh = problem.mesh;
    for (CellArray &array : arrays)
      if (!array.view())
        array = blank();
    const BlockMap<CellArray> old =
      migrate(mesh, old_partition, old_blocks, std::move(arrays), n_values);

    forget();
    for (int b = 0; b < mesh.n_blocks(); ++b)
      for (int side = 0; side < 2 * mesh.dimension(); ++side)
        if (touches_side(mesh, mesh.block(b), side))
          carry_side(mesh, old, mesh.block(b), side, arrays[b].view());
  }

  std::size_t SideMemory::row_length() const
  {
    std::size_t length = 0;
    for (int side = 0; side < 2 * problem.mesh.dimension() && is_on(); ++side)
      length += n_values * layer_beyond(problem.mesh.cells(), side).count();
    return length;
  }

  void SideMemory::get_row(const int b, double *row) const
  {
    std::fill_n(row, row_length(), NAN);
    for (int side = 0; side < 2 * problem.mesh.dimension() && arrays[b].view(); ++side)
      {
        const Box layer = layer_beyond(problem.mesh.cells(), side);
        copy_cells(arrays[b].view(), layer, n_values, dense_view(row, layer));
        row += n_values * layer.count();
      }
  }

  void SideMemory::set_row(const int b, const double *row)
  {
    for (int side = 0; side < 2 * problem.mesh.dimension() && arrays[b].view(); ++side)
      {
        const Box layer = layer_beyond(problem.mesh.cells(), side);
        copy_cells(dense_view(row, layer), layer, n_values, arrays[b].view());
        row += n_values * layer.count();
      }
  }
} // namespace tercet::internal
