#include <tercet/operator/pool_exchange.h>

#include <algorithm>

namespace tercet::internal
{
  PoolExchange::PoolExchange(const Solid &solid, const BlockMesh &mesh, const int n_components)
    : exchange(mesh, n_components)
  {
    for (const int b : solid.cut_blocks())
      for (const Neighbour &neighbour : mesh.neighbours(b))
        {
          const Band &band = solid.cut(b)->band;
          const Index shift = neighbour.direction * mesh.cells().end;
          const Box region = mesh.cells().shifted(shift);
          Box hull = {region.end, region.begin};
          for (const Band::Member &member : band.members)
            if (const Index &cell = band.sources[member.source]; region.contains(cell))
              for (int d = 0; d < 3; ++d)
                hull = hull.with_range(
                  d, std::min(hull.begin[d], cell[d]), std::max(hull.end[d], cell[d] + 1));

          // While the first mesh is being refined, levels may still differ there.
          if (!hull.empty() && neighbour.id.level == mesh.block(b).level)
            tickets.emplace_back(
              b, exchange.request(neighbour.id, neighbour.rank, {hull, Index{} - shift}));
        }
    exchange.connect();
  }

  void PoolExchange::run(Field &rates)
  {
    exchange.start(rates);
    exchange.finish();
    for (const auto &[b, ticket] : tickets)
      exchange.pull(ticket, rates, rates[b].view());
  }
} // namespace tercet::internal
