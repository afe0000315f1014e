#include <tercet/mesh/ghost_plan.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// The ghost cells of `cells` in one direction; `cells` itself for the direction 0.
    Box ghosts_towards(const Box &cells, const Index &direction, const int layers)
    {
      Box box = cells;
      for (int d = 0; d < 3; ++d)
        if (direction[d] < 0)
          box = box.with_range(d, -layers, 0);
        else if (direction[d] > 0)
          box = box.with_range(d, cells.end[d], cells.end[d] + layers);
      return box;
    }

    bool is_side(const Index &direction)
    {
      return std::count(direction.begin(), direction.end(), 0) == 2;
    }

    /// The cells around a parent that its interpolation reads, along each axis.
    int stencil_radius(const int layers)
    {
      return layers - 1;
    }

    /// A patch reaches over the parents of the ghost cells and over their stencils.
    int patch_layers(const int layers)
    {
      return (layers + 1) / 2 + stencil_radius(layers);
    }

    /// The transfer of `wanted` cells, counted on `level` from the global cell `first`, as far as
    /// the block at `position` on `source_level` covers them.
    Transfer transfer_from(const BlockMesh &mesh,
                           const int source_level,
                           const Index &position,
                           const int level,
                           const Index &first,
                           const Box &wanted)
    {
      const Index ratio = on_axes(mesh.dimension(), source_level > level ? 2 : 1, 1);
      const Index source_first = position * mesh.cells().end;
      const Box covered = box_of(mesh.cells().end / ratio).shifted(source_first / ratio - first);
      return {intersection(wanted, covered), ratio * first - source_first, ratio};
    }

    /// The least box around the parts of `boxes` within `region`.
    Box hull_within(const std::vector<Box> &boxes, const Box &region)
    {
      Box around = {region.end, region.begin};
      for (const Box &box : boxes)
        if (const Box part = intersection(box, region); !part.empty())
          around = hull(around, part);
      return around;
    }

    /// Returns GhostPlan::Block::n_beside.
    std::array<int, 2> sort_along_x(std::vector<Exchange::Ticket> &tickets, const Box &cells)
    {
      const auto begins_below = [](const int x) {
        return [x](const Exchange::Ticket &ticket) { return ticket.transfer.box.begin[0] < x; };
      };
      const auto middle = std::partition(tickets.begin(), tickets.end(), begins_below(0));
      const auto upper = std::partition(middle, tickets.end(), begins_below(cells.end[0]));
      return {static_cast<int>(middle - tickets.begin()), static_cast<int>(tickets.end() - upper)};
    }
  } // namespace

  GhostPlan::GhostPlan(const BlockMesh &mesh, const int n_components, const int layers)
    : exchange(mesh, n_components)
    , n_components(n_components)
    , layers(layers)
    , patch(parents_of(mesh.cells()).grown(on_axes(mesh.dimension(), patch_layers(layers))))
    , blocks(mesh.n_blocks())
  {
    // A finer neighbour needs two cells for each ghost layer that it fills.
    for (int d = 0; d < mesh.dimension(); ++d)
      has_thin_blocks |=
        layers == 3 && mesh.cells().size(d) < (mesh.finest_level() > 0 ? 2 : 1) * layers;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        plan_ghosts(mesh, b);
        if (!blocks[b].interpolated.empty())
          plan_patch(mesh, b);
        for (const Neighbour &neighbour : mesh.neighbours(b))
          blocks[b].has_remote_sources |= neighbour.rank != mesh.communicator().rank();
      }
    exchange.connect();
  }

  void GhostPlan::plan_ghosts(const BlockMesh &mesh, const int b)
  {
    const BlockId &id = mesh.block(b);
    const int corners = BlockMesh::corner_layers;
    const auto ghosts_in = [&](const Index &direction) {
      return ghosts_towards(mesh.cells(), direction, is_side(direction) ? layers : corners);
    };
    Block &block = blocks[b];
    block.ghosts.tickets.reserve(mesh.neighbours(b).size());

    for (const Neighbour &neighbour : mesh.neighbours(b))
      {
        const Index &direction = neighbour.direction;
        const Box ghosts = ghosts_in(direction);
        if (neighbour.id.level < id.level)
          {
            block.interpolated.push_back(ghosts);
            continue;
          }
        Transfer transfer = transfer_from(mesh,
                                          neighbour.id.level,
                                          neighbour.position,
                                          id.level,
                                          mesh.first_cell(id),
                                          ghosts_towards(mesh.cells(), direction, corners));
        if (neighbour.id.level == id.level)
          transfer.box = ghosts_towards(
            mesh.cells(),
            direction,
            is_side(direction) ? layers : std::min(layers, mesh.level_corner_layers()));
        else if (is_side(direction) && layers > corners)
          block.continued.push_back(
            {intersection(transfer.box.shifted(direction), ghosts.shifted(direction + direction)),
             direction});
        block.ghosts.tickets.push_back(exchange.request(neighbour.id, neighbour.rank, transfer));
      }
    block.n_beside = sort_along_x(block.ghosts.tickets, mesh.cells());
    for_each_index(neighbourhood(mesh.dimension()), [&](const Index &direction) {
      if (mesh.is_outside(id, direction))
        block.ghosts.outside.push_back(ghosts_in(direction));
    });
  }

  void GhostPlan::plan_patch(const BlockMesh &mesh, const int b)
  {
    const int dim = mesh.dimension();
    const BlockId &id = mesh.block(b);
    const Box inner = parents_of(mesh.cells());
    const int depth = patch_layers(layers);
    Block &block = blocks[b];

    // Every stencil cell lies in a block that touches the coarser neighbour. By the 2:1 nesting,
    // none of those is finer than this block.
    std::vector<Box> stencils;
    for (const Box &children : block.interpolated)
      stencils.push_back(parents_of(children).grown(on_axes(dim, stencil_radius(layers))));

    const auto request =
      [&](const BlockId &source, const Index &position, const int rank, const Box &box) {
        const Transfer transfer =
          transfer_from(mesh, source.level, position, id.level - 1, id.position * inner.end, box);
        if (source.level <= id.level && !transfer.box.empty())
          block.patch.tickets.push_back(exchange.request(source, rank, transfer));
      };
    for (const Box &stencil : stencils)
      request(id, id.position, mesh.communicator().rank(), intersection(stencil, inner));
    for (const Neighbour &neighbour : mesh.neighbours(b))
      request(neighbour.id,
              neighbour.position,
              neighbour.rank,
              hull_within(stencils, ghosts_towards(inner, neighbour.direction, depth)));
    for_each_index(neighbourhood(dim), [&](const Index &direction) {
      if (mesh.is_outside(id, direction))
        for (const Box &stencil : stencils)
          if (const Box box = intersection(stencil, ghosts_towards(inner, direction, depth));
              !box.empty())
            block.patch.outside.push_back(box);
    });
    if (has_thin_blocks)
      plan_unreached_cells(mesh, b, stencils);
  }

  /// A neighbour of four cells covers only two layers of a patch. What a stencil needs of the third
  /// lies among the ghost cells of a coarser neighbour.
  void GhostPlan::plan_unreached_cells(const BlockMesh &mesh,
                                       const int b,
                                       const std::vector<Box> &stencils)
  {
    const BlockId &id = mesh.block(b);
    const Box inner = parents_of(mesh.cells());
    Sources &sources = blocks[b].patch;
    const auto is_given = [&](const Index &cell) {
      const auto holds = [&](const Box &box) { return box.contains(cell); };
      const auto brings = [&](const Exchange::Ticket &ticket) {
        return holds(ticket.transfer.box);
      };
      return std::any_of(sources.tickets.begin(), sources.tickets.end(), brings) ||
             std::any_of(sources.outside.begin(), sources.outside.end(), holds);
    };

    for (const Neighbour &neighbour : mesh.neighbours(b))
      if (neighbour.id.level < id.level)
        for (int side = 0; side < 2 * mesh.dimension(); ++side)
          {
            const Index shift = id.position * inner.end - neighbour.position * mesh.cells().end;
            const Box first_ghosts =
              ghosts_towards(mesh.cells(), moved({}, side / 2, 2 * (side % 2) - 1), 1);
            for_each_index(
              hull_within(stencils, first_ghosts.shifted(Index{} - shift)), [&](const Index &cell) {
                if (!inner.grown({2, 2, 2}).contains(cell) && !is_given(cell))
                  sources.tickets.push_back(
                    exchange.request(neighbour.id, neighbour.rank, {box_at(cell), shift}));
              });
          }
  }

  void GhostPlan::pull(const Sources &sources, const Field &field, const View target) const
  {
    for (const Exchange::Ticket &ticket : sources.tickets)
      exchange.pull(ticket, field, target);
  }

  void GhostPlan::continue_lines(const int b, const View target) const
  {
    for (const Continuation &part : blocks[b].continued)
      {
        const std::ptrdiff_t step = target.offset(target.first + part.outwards);
        for_each_index(part.cells, [&](const Index &cell) {
          double *value = target(cell);
          for (int c = 0; c < n_components; ++c, value += target.component_stride)
            *value = 2. * value[-step] - value[-2 * step];
        });
      }
  }

  void inject(const ConstView patch, const Box &children, const int n_components, const View target)
  {
    for_each_index(children, [&](const Index &child) {
      for (int c = 0; c < n_components; ++c)
        target(child, c) = patch(halved(child), c);
    });
  }
} // namespace tercet::internal
