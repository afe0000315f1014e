#include <tercet/operator/pool_exchange.h>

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
          Box members = {region.end, region.begin};
          for (const Band::Member &member : band.members)
            if (const Index &cell = band.sources[member.source]; region.contains(cell))
              members = hull(members, box_at(cell));

          // While the first mesh is being refined, levels may still differ there.
          if (!members.empty() && neighbour.id.level == mesh.block(b).level)
            tickets.emplace_back(
              b, exchange.request(neighbour.id, neighbour.rank, {members, Index{} - shift}));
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
