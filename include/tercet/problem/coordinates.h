#pragma once

#include <tercet/mesh/block_mesh.h>
#include <tercet/scheme/place.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// The lists of a Place for some cells along one axis, and three more at each end.
  class AxisCoordinates
  {
  public:
    /// Centres, faces, and two Gauss points.
    static constexpr int n_lists = 4;

    AxisCoordinates(const Axis &axis, int level, int first, int count);

    void put_into(Place &place, int direction) const;

  private:
    std::vector<double> centres;
    std::vector<double> faces;
    std::array<std::vector<double>, 2> gauss;
  };

  /// What serves for the axes beyond the dimension.
  Place place_at_origin();

  /// Those of a block, which need not be part of the mesh.
  class BlockCoordinates
  {
  public:
    BlockCoordinates(const BlockMesh &mesh, const BlockId &block);
    BlockCoordinates(const BlockCoordinates &) = delete;

    const Place &place() const { return own; }

  private:
    std::vector<AxisCoordinates> axes;
    Place own = place_at_origin();
  };
} // namespace tercet::internal
