#pragma once

#include <tercet/mesh/block_mesh.h>

#include <memory>
#include <optional>

namespace tercet::internal
{
  class InterfaceFinder;
  class Physics;

  /// The interfaces between a law's media, on any block. A cell is *rough* if one passes between
  /// any two centres around it. Such a cell counts as filled with the medium at its centre, so
  /// states are read and measured there alone. Nothing here communicates.
  class Media
  {
  public:
    /// The physics must have a medium.
    Media(const Physics &physics, const BlockMesh &mesh);
    ~Media();

    /// Forgets the blocks that nobody has asked for since the last call.
    void tidy();

    /// See Place::interfaces. Valid until the block is forgotten.
    ConstView marks(const BlockId &block);

    /// Positive in a block's rough cells, or empty if it has none.
    ConstView rough_cells(const BlockId &block) { return component_of(marks(block), roughness); }

    /// For a global index. Beyond a side, that of the nearest cell.
    bool is_rough(int level, Index cell);

    /// The place of an interface in a block that is not there both at t = 0 and at `time`.
    std::optional<Point> moving_interface(const BlockId &block, double time);

  private:
    /// The component that follows the marks.
    static constexpr int roughness = 3;

    CellArray examine(const BlockId &block, double time);

    const BlockMesh &mesh;
    std::unique_ptr<InterfaceFinder> finder;
    BlockMap<CellArray> known;
    BlockMap<CellArray> earlier;
  };
} // namespace tercet::internal
