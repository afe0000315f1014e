#pragma once

#include <tercet/base/norms.h>
#include <tercet/mesh/block_mesh.h>

#include <vector>

namespace tercet::internal
{
  class Solid;

  /// A state and its mesh.
  struct MeshState
  {
    const BlockMesh &mesh;
    const Field &cells;
    /// Null if there is none.
    const Solid *solid = nullptr;
  };

  struct StateDifference
  {
    /// For each component.
    std::vector<ErrorNorms> norms;

    /// For each component, the coarser state's mean second difference, which shows where its errors
    /// arise; and the part of that from cells in which the other state is no finer.
    std::vector<double> roughness;
    std::vector<double> unrefined_roughness;
  };

  /// The distance between two states, the base cells of `fine` being the children of those of
  /// `coarse`. They may differ in refinement, block size and partition. In each place, the one with
  /// the smaller cells is averaged over the cells of the other. A block goes only to the ranks that
  /// it overlaps, and the result does not depend on their number. Collective.
  StateDifference
  difference_norms(const MeshState &coarse, const MeshState &fine, int n_components);
} // namespace tercet::internal
