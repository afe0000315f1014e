#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/mesh/block_mesh.h>
#include <tercet/mesh/block_size.h>

#include <set>
#include <stdexcept>

namespace tercet::internal
{
  BlockMesh::BlockMesh(const Settings &settings, const Communicator &communicator)
    : comm(communicator)
    , shape{settings.dimension, base_blocks(settings), {}, settings.refinement.levels}
    , block_cells(box_of(block_size(settings)))
    , layers(internal::ghost_layers(settings))

    , level_corners(settings.solid.shape ? layers : corner_layers)
  {
    for (int d = 0; d < dimension(); ++d)
      {
        shape.periodic[d] = settings.boundaries[2 * d].kind == BoundaryKind::periodic;
        axes.emplace_back(settings.mesh,
                          d,
                          shape.periodic[d],
                          d == dimension() - 1 ? static_cast<int>(settings.mesh.geometry) : 0);
      }

    trees = dimension() == 1 ? make_line_forest(shape, comm) : make_distributed_forest(shape, comm);
    index_blocks();
  }

  Point BlockMesh::corner(const int end) const
  {
    Point point = {};
    for (int d = 0; d < dimension(); ++d)
      point[d] = end == 0 ? axes[d].lower() : axes[d].upper();
    return point;
  }

  Point BlockMesh::typical_point() const
  {
    Point point = {};
    for (int d = 0; d < dimension(); ++d)
      point[d] = 0.618 * axes[d].lower() + 0.382 * axes[d].upper();
    return point;
  }

  Transfer BlockMesh::child_to_parent(const Index &offset) const
  {
    const Index two = on_axes(dimension(), 2, 1);
    const Index half = block_cells.end / two;
    return {box_of(half).shifted(offset * half), Index{} - offset * block_cells.end, two};
  }

  Point BlockMesh::centre(const int level, const Index &cell) const
  {
    Point point = {};
    for (int d = 0; d < dimension(); ++d)
      point[d] = axes[d].centre(level, cell[d]);
    return point;
  }

  double BlockMesh::volume(const int level, const Index &cell) const
  {
    double product = 1.;
    for (int d = 0; d < dimension(); ++d)
      product *= axes[d].measure(level, cell[d]);
    return product;
  }

  Point BlockMesh::widths(const int level, const Index &cell) const
  {
    Point point = {};
    for (int d = 0; d < dimension(); ++d)
      point[d] = axes[d].width(level, cell[d]);
    return point;
  }

  bool BlockMesh::is_outside(const BlockId &id, const Index &direction) const
  {
    const Index position = id.position + direction;
    for (int d = 0; d < dimension(); ++d)
      if (!shape.periodic[d] &&
          (position[d] < 0 || position[d] >= shape.base_blocks[d] << id.level))
        return true;
    return false;
  }

  void BlockMesh::resize(Field &field, const int n_components) const
  {
    field.resize(n_blocks());
    for (CellArray &array : field)
      if (!array.view())
        array = CellArray(cells_and_ghosts(), n_components);
  }

  bool BlockMesh::adapt(const std::vector<Change> &changes, std::vector<bool> is_idle)
  {
    trees->is_idle = std::move(is_idle);
    if (!trees->adapt(changes))
      return false;
    index_blocks();
    return true;
  }

  void BlockMesh::balance(std::vector<bool> is_idle)
  {
    trees->is_idle = std::move(is_idle);
    trees->balance();
    index_blocks();
  }

  void BlockMesh::index_blocks()
  {
    ++n_versions;
    known.clear();
    finest = 0;
    for (int b = 0; b < n_blocks(); ++b)
      {
        known[block(b)] = {comm.rank(), b};
        finest = std::max(finest, block(b).level);
      }
    for (const auto &[id, rank] : trees->foreign)
      known[id] = {rank, -1};
    global_blocks = comm.sum(n_blocks());
    finest = static_cast<int>(comm.max(finest));

    std::set<int> others;
    touching.resize(n_blocks());
    for (int b = 0; b < n_blocks(); ++b)
      {
        touching[b].clear();
        for_each_index(neighbourhood(dimension()), [&](const Index &direction) {
          if (direction != Index{} && !is_outside(block(b), direction))
            add_neighbours(b, direction);
        });
        for (const Neighbour &neighbour : touching[b])
          if (neighbour.rank != comm.rank())
            others.insert(neighbour.rank);
      }
    ranks.assign(others.begin(), others.end());
  }

  void BlockMesh::add_neighbours(const int b, const Index &direction)
  {
    const auto add = [&](const BlockId &seen) {
      BlockId id = seen;
      for (int d = 0; d < dimension(); ++d)
        {
          const int n = shape.base_blocks[d] << id.level;
          id.position[d] = (id.position[d] + n) % n;
        }
      const auto owner = known.find(id);
      if (owner != known.end())
        touching[b].push_back({id, seen.position, direction, owner->second.rank});
      return owner != known.end();
    };

    const BlockId slot = {block(b).level, block(b).position + direction};
    if (add(slot) || (slot.level > 0 && add(slot.parent())))
      return;

    Box facing = child_offsets(dimension());
    for (int d = 0; d < dimension(); ++d)
      if (direction[d] != 0)
        facing = direction[d] < 0 ? facing.with_range(d, 1, 2) : facing.with_range(d, 0, 1);
    for_each_index(facing, [&](const Index &offset) {
      if (!add(slot.child(offset)))
        throw std::logic_error("The forest has lost its 2:1 nesting.");
    });
  }
} // namespace tercet::internal
