#include <tercet/mesh/strips.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// The block of this rank and level that lies a `step` further along x, or -1.
    int block_beside(const BlockMesh &mesh, const int b, const int step)
    {
      const BlockId wanted = {mesh.block(b).level, moved(mesh.block(b).position, 0, step)};
      for (const Neighbour &neighbour : mesh.neighbours(b))
        if (neighbour.id == wanted && neighbour.rank == mesh.communicator().rank())
          return mesh.number_of(wanted);
      return -1;
    }
  } // namespace

  std::vector<Strip> find_strips(const BlockMesh &mesh, const int longest)
  {
    std::vector<Strip> strips;
    Strip row;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        if (block_beside(mesh, b, -1) >= 0)
          continue;
        row.clear();
        for (int next = b; next >= 0; next = block_beside(mesh, next, 1))
          row.push_back(next);

        const auto length = static_cast<std::ptrdiff_t>(row.size());
        const std::ptrdiff_t parts = (length + longest - 1) / longest;
        for (std::ptrdiff_t part = 0; part < parts; ++part)
          strips.emplace_back(row.begin() + part * length / parts,
                              row.begin() + (part + 1) * length / parts);
      }
    std::sort(strips.begin(), strips.end());
    return strips;
  }
} // namespace tercet::internal
