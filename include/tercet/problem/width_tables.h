#pragma once

#include <tercet/mesh/block_mesh.h>
#include <tercet/problem/coordinates.h>
#include <tercet/scheme/width_table.h>

#include <map>

namespace tercet::internal
{
  /// The width tables and the coordinates of the mesh as it is now. Blocks with the same widths
  /// share a table.
  class WidthTables
  {
  public:
    WidthTables(const BlockMesh &mesh, bool has_diffusion);
    WidthTables(const WidthTables &) = delete;

    const BlockWidths &of_block(const int b) const { return blocks[b]; }

    /// The tables for the cells of the next coarser level that a refined block covers.
    const BlockWidths &of_parents(const int b) const { return parents[b]; }

    /// Of so many blocks along x from `first` on, as if they were one.
    BlockWidths of_strip(const BlockMesh &mesh, const BlockId &first, int n_blocks);
    Place place_of_strip(const BlockMesh &mesh, const BlockId &first, int n_blocks);

    /// See Place::interfaces.
    void mark_interfaces(const int b, const ConstView marks) { places[b].interfaces = marks; }

    /// See Place::ground.
    void set_ground(const int b, const ConstView ground) { places[b].ground = ground; }

    Place place(const int b, const double time) const
    {
      Place result = places[b];
      result.time = time;
      return result;
    }

  private:
    BlockWidths find(const BlockMesh &mesh, int level, const Index &begin, const Index &cells);

    bool has_diffusion;

    /// By direction, level, first cell and number of cells.
    std::map<std::array<int, 4>, WidthTable> tables;
    std::vector<BlockWidths> blocks;
    std::vector<BlockWidths> parents;

    /// By the same.
    std::map<std::array<int, 4>, AxisCoordinates> coordinates;
    std::vector<Place> places;
  };
} // namespace tercet::internal
