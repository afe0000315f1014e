#pragma once

#include <tercet/mesh/block_mesh.h>
#include <tercet/scheme/interface_marks.h>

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
    Media(const Settings &settings,
          const Physics &physics,
          const BlockMesh &mesh,
          bool has_free_variables);
    ~Media();

    /// Forgets the blocks that nobody has asked for since the last call.
    void tidy();

    /// See Place::interfaces. Valid until the block is forgotten.
    ConstView marks(const BlockId &block);

    /// Positive in a block's rough cells, or empty if it has none.
    ConstView rough_cells(const BlockId &block) { return component_of(marks(block), roughness); }

    /// For a global index. Far beyond a side, that of the first ghost cell.
    bool is_rough(int level, Index cell);

    /// The place of an interface in a block that is not there both at t = 0 and at `time`.
    std::optional<Point> moving_interface(const BlockId &block, double time);

  private:
    static constexpr int roughness = InterfaceMarks::roughness;

    bool has_own_medium(int side, int level, const Index &ghost) const;

    CellArray examine(const BlockId &block, double time);

    const Settings &settings;
    const BlockMesh &mesh;
    std::array<bool, 6> open_sides;
    std::unique_ptr<InterfaceFinder> finder;
    BlockMap<CellArray> known;
    BlockMap<CellArray> earlier;
  };
} // namespace tercet::internal
