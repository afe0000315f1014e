#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/mesh/axis.h>
#include <tercet/mesh/forest.h>
#include <tercet/mesh/transfer.h>

namespace tercet::internal
{
  /// One array of cells for each of this rank's blocks.
  using Field = std::vector<CellArray>;

  /// A block that touches one of this rank's.
  struct Neighbour
  {
    BlockId id;

    /// Its position as seen from the block it touches: beyond the domain over a periodic side.
    Index position;

    /// Where it lies: -1, 0 or 1 along each axis. A coarser block may lie in several directions.
    Index direction;

    int rank;
  };

  /// The finite-volume cells: blocks of one size, in a forest, on three axes.
  class BlockMesh
  {
  public:
    BlockMesh(const Settings &settings, const Communicator &communicator);

    const Communicator &communicator() const { return comm; }
    int dimension() const { return shape.dimension; }
    int max_level() const { return shape.max_level; }
    const Axis &axis(const int direction) const { return axes[direction]; }
    const Forest &forest() const { return *trees; }

    /// The domain's lower (0) or upper (1) corner.
    Point corner(int end) const;

    /// The golden section of each axis, which is off all lines of symmetry.
    Point typical_point() const;

    /// A block's cells, numbered from 0.
    const Box &cells() const { return block_cells; }
    Box faces_across(const int d) const
    {
      return {block_cells.begin, moved(block_cells.end, d, 1)};
    }
    Box cells_and_ghosts() const { return block_cells.grown(on_axes(dimension(), layers)); }

    /// Across a block's sides, and at its edges and corners.
    int ghost_layers() const { return layers; }
    static constexpr int corner_layers = 2;
    /// At edges and corners, from a neighbour of the same level.
    int level_corner_layers() const { return level_corners; }

    /// This rank's blocks are numbered from 0 along the space-filling curve.
    int n_blocks() const { return static_cast<int>(trees->owned.size()); }
    const BlockId &block(const int b) const { return trees->owned[b]; }
    int number_of(const BlockId &owned_block) const { return known.at(owned_block).number; }
    const std::vector<Neighbour> &neighbours(const int b) const { return touching[b]; }

    /// The other ranks that own a neighbour, in rising order.
    const std::vector<int> &neighbour_ranks() const { return ranks; }

    long long n_global_blocks() const { return global_blocks; }
    long long n_global_cells() const { return global_blocks * block_cells.count(); }
    int finest_level() const { return finest; }

    /// The global index of a block's cell 0.
    Index first_cell(const BlockId &id) const { return id.position * block_cells.end; }

    /// Averages the cells of the child with this offset into their place in its parent.
    Transfer child_to_parent(const Index &offset) const;

    /// Of a cell with a global index.
    Point centre(int level, const Index &cell) const;
    Point widths(int level, const Index &cell) const;
    /// A length in 1D and an area in 2D, unless there is a radius.
    double volume(int level, const Index &cell) const;

    /// Of a cell in the numbering of one of this rank's blocks.
    Point centre_of(const int b, const Index &cell) const
    {
      return centre(block(b).level, first_cell(block(b)) + cell);
    }

    /// For an array whose cell 0 is the global cell `first`.
    Radius radius(const int level, const Index &first) const
    {
      const int d = radial_direction();
      return d < 0 ? Radius() : Radius{&axes[d], d, level, first[d]};
    }

    /// The direction of the radius, or -1.
    int radial_direction() const
    {
      return axes[dimension() - 1].power() > 0 ? dimension() - 1 : -1;
    }

    /// Whether a block's neighbour in this direction would lie beyond a side that is not periodic.
    bool is_outside(const BlockId &id, const Index &direction) const;

    /// Gives `field` an array with ghost cells for each block, and reuses those that it has.
    void resize(Field &field, int n_components) const;

    /// See Forest for these.
    bool adapt(const std::vector<Change> &changes, std::vector<bool> is_idle = {});
    void balance(std::vector<bool> is_idle);

    /// Grows whenever blocks or their owners change. The same on all ranks.
    long long version() const { return n_versions; }

  private:
    struct Owner
    {
      int rank;
      int number;
    };

    void index_blocks();
    void add_neighbours(int b, const Index &direction);

    Communicator comm;
    ForestShape shape;
    Box block_cells;
    long long n_versions = 0;
    int layers;

    int level_corners;
    std::vector<Axis> axes;
    std::unique_ptr<Forest> trees;

    BlockMap<Owner> known;
    std::vector<std::vector<Neighbour>> touching;
    std::vector<int> ranks;
    long long global_blocks = 0;
    int finest = 0;
  };
} // namespace tercet::internal
