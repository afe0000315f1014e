#pragma once

#include <tercet/mesh/block_mesh.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  using Line = std::array<Point, 2>;

  /// Evenly spaced points, two for each width of the narrowest cell that the line may meet on any
  /// level.
  std::vector<Point> points_along(const Line &line, const BlockMesh &mesh);
} // namespace tercet::internal
