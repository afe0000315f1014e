#include <tercet/measurements/wall_force.h>
#include <tercet/numerics/exact_sum.h>

namespace tercet::internal
{
  std::vector<double> wall_force(const Solid &solid, const Field &state)
  {
    const BlockMesh &mesh = solid.shape.mesh;
    std::vector<ExactSum> sums(mesh.dimension());
    for (const int b : solid.cut_blocks())
      {
        BandScheme &scheme = *solid.cut(b);
        scheme.lines.fit(state[b].view());
        for (const Band::Cell &cell : scheme.band.cells)
          for (const Band::Wall &wall : cell.walls)
            {
              const double pressure = scheme.wall_pressure(cell, wall);
              for (int d = 0; d < mesh.dimension(); ++d)
                if (d != mesh.radial_direction()) // The radial force cancels around a ring.
                  sums[d].add(pressure * (wall.area[d] * cell.volume));
            }
      }
    ExactSum::add_over_ranks(sums, mesh.communicator());

    std::vector<double> force(sums.size());
    for (std::size_t d = 0; d < sums.size(); ++d)
      force[d] = sums[d].value();
    return force;
  }
} // namespace tercet::internal
