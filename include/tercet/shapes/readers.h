#pragma once

#include <tercet/shapes/facet_tree.h>

#include <string>
#include <vector>

// From a file's bytes to closed shells. The facets of each run one way round. Errors are
// InputErrors that name `file`, the place and the cause.
namespace tercet::internal
{
  struct TriangleMesh
  {
    std::vector<Point> vertices;
    std::vector<std::array<int, 3>> triangles;
  };

  bool is_stl(const std::string &file, const std::string &bytes);

  /// Equal corners become one vertex. The file's normals are not read.
  TriangleMesh read_stl(const std::string &file, const std::string &bytes);

  /// Closes the cracks that round-off and T-junctions leave, and refuses any other opening.
  std::vector<Facet> closed_shells(const std::string &file, const TriangleMesh &mesh);

  /// From a table of points, or an aerofoil in Selig's or Lednicer's form.
  std::vector<Facet> read_outline(const std::string &file,
                                  const std::string &bytes,
                                  const std::vector<std::string> &columns);

  /// Squares and cubes of coordinates up to this stay finite.
  inline constexpr double largest_coordinate = 1e30;
} // namespace tercet::internal
