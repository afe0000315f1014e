#pragma once

#include <tercet/mesh/block_mesh.h>

#include <vector>

namespace tercet::internal
{
  /// The numbers of some of this rank's blocks, of one level, that follow each other along x.
  using Strip = std::vector<int>;

  /// Puts each block into one strip of at most `longest`. The strips follow the space-filling curve
  /// of their first blocks, and none crosses a periodic side.
  std::vector<Strip> find_strips(const BlockMesh &mesh, int longest);
} // namespace tercet::internal
