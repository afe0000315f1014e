#pragma once

#include <tercet/solid/band_scheme.h>

#include <bitset>
#include <memory>
#include <optional>
#include <vector>

namespace tercet::internal
{
  /// The filler's energy, at a density of 1. It is admissible, but its speed of sound of about
  /// 1e-30 limits no step. Checkpoints hold it.
  inline constexpr double filler_energy = 0x1p-200;

  /// The solid on the mesh as it is now. A block is *plain* if the kernel's stencils meet none of
  /// it, *buried* if it has no gas, and else *cut*.
  ///
  /// Cells without gas hold a *filler*: a gas at rest, so cold that it never limits a step. Nothing
  /// that a cell with gas gets depends on it.
  class Solid
  {
  public:
    Solid(const Settings &settings, const Physics &physics, const BlockMesh &mesh);
    Solid(const Solid &) = delete;

    /// Comes after each change of the mesh. Does not communicate.
    void update();

    bool is_buried(const int b) const { return blocks[b]->is_buried; }

    /// Null unless the block is cut.
    BandScheme *cut(const int b) const { return blocks[b]->scheme.get(); }

    /// This rank's cut blocks.
    const std::vector<int> &cut_blocks() const { return cut_numbers; }

    /// A cell's share of gas.
    double share(int b, const Index &cell) const;

    /// Those of one of a cut block's cells. They are kept until the block goes.
    const std::vector<WallFacet> &facets(int b, const Band::Cell &cell) const;

    /// Whether the surface is so near a block that it must be refined. The block need not be in the
    /// mesh.
    bool is_near(const BlockId &block);

    /// Whether a cut block has a neighbour of another level that lies too near the surface.
    bool has_level_jump(int b) const;

    /// Puts the filler into cells, and into all of a field's cells that have no gas.
    void fill(View cells, const Box &box) const;
    void fill(Field &field) const;

    /// The same for one block of a stage's result. If that `is_rate`, it gets 0 instead.
    void fill_result(int b, View result, bool is_rate) const;

    /// How a state that is given by position is averaged over a cell, which may be a ghost cell.
    struct Reading
    {
      ShapeLattice::Phase phase;
      /// Where it is read, if that is mixed.
      Point position = {};
    };
    Reading reading(int level, const Index &cell);

    /// The point itself, or one close by if that is in the gas, as for a point on the surface.
    std::optional<Point> point_in_gas(const Point &point) const;

    const Shape shape;

  private:
    struct Block
    {
      bool is_buried = false;
      std::unique_ptr<BandScheme> scheme = {};
      /// For each of the 27 directions, whether the band extends into the neighbour there.
      std::bitset<27> band_directions = {};
      /// For each of the band's cells, once they are asked for.
      mutable std::vector<std::vector<WallFacet>> facets = {};
    };

    Block examine(const BlockId &id);

    const Physics &physics;
    const BlockMesh &mesh;
    BandGas gas;
    /// In cells of a block's own level.
    int margin;
    PaddedState filler = {};
    CutGeometry geometry;
    BandFluxes flux_finder;
    /// Null without diffusion.
    std::unique_ptr<BandTransport> transport;

    BlockMap<Block> known;
    std::vector<const Block *> blocks;
    std::vector<int> cut_numbers;

    /// What is_near() has found since the last update, and before it.
    BlockMap<bool> near;
    BlockMap<bool> earlier_near;
  };

  /// Calls `visit` with boxes that make up one of the band's sets. A block that the solid does not
  /// meet belongs to it whole. `solid` may be null.
  template <typename Visitor>
  void for_each_box_of(
    CellSet Band::*set, const Solid *solid, const int b, const Box &cells, const Visitor &visit)
  {
    if (solid != nullptr && solid->cut(b) != nullptr)
      (solid->cut(b)->band.*set).for_each_box(cells, visit);
    else if (solid == nullptr || !solid->is_buried(b))
      visit(cells);
  }

  /// Calls `visit(block, cell)` for this rank's cells that have gas.
  template <typename Visitor>
  void for_each_gas_cell(const Solid *solid, const BlockMesh &mesh, const Visitor &visit)
  {
    for (int b = 0; b < mesh.n_blocks(); ++b)
      for_each_box_of(&Band::gas, solid, b, mesh.cells(), [&](const Box &box) {
        for_each_index(box, [&](const Index &cell) { visit(b, cell); });
      });
  }

  /// Null unless there is a solid, and it cuts the block.
  inline BandScheme *band_scheme(const Solid *solid, const int b)
  {
    return solid != nullptr ? solid->cut(b) : nullptr;
  }

  /// Whether a cell with a global index, which may be a ghost cell, has no gas.
  inline bool is_covered(Solid *solid, const int level, const Index &cell)
  {
    return solid != nullptr && solid->reading(level, cell).phase == ShapeLattice::Phase::solid;
  }

  inline bool meets_solid(const Solid *solid, const int b)
  {
    return solid != nullptr && (solid->is_buried(b) || solid->cut(b) != nullptr);
  }

  inline double gas_share(const Solid *solid, const int b, const Index &cell)
  {
    return solid != nullptr ? solid->share(b, cell) : 1.;
  }
} // namespace tercet::internal
