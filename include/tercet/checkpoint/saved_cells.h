#pragma once

#include <tercet/checkpoint/block_table.h>
#include <tercet/checkpoint/header.h>
#include <tercet/mesh/block_mesh.h>

#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// A checkpoint's state as a function of position, which is linear in each cell. A rank loads
  /// only the blocks that it asks about, and forgets them again. Only the constructor is
  /// collective.
  class SavedCells
  {
  public:
    SavedCells(const std::string &path, const CheckpointHeader &header, const Communicator &);

    int dimension() const { return static_cast<int>(axes.size()); }
    const Axis &axis(const int d) const { return axes[d]; }
    double finest_width(const int d) const { return axes[d].width(finest_level, 0); }

    struct Mean
    {
      /// Of the box: the part within the saved domain, and the part that had gas.
      double covered = 0.;
      double with_gas = 0.;
      /// Over the latter.
      std::vector<double> values;
    };

    /// Over a box with these lower and upper ends. `is_round` weights a radius by its rings or
    /// shells. The result holds until the next call.
    const Mean &mean_over(const std::array<Point, 2> &box, bool is_round);

    /// The conserved variables.
    std::vector<std::string> names;
    bool is_gas;
    /// For each variable: mean_over() widens it by the cells that it meets.
    std::vector<ValueRange> ranges_met;
    /// False takes each cell as constant.
    bool has_slopes = true;

  private:
    struct Block
    {
      std::vector<double> values;
      /// For each cell, once it is asked for: along each axis, those of all variables.
      std::vector<std::vector<double>> slopes;
    };

    struct Cell
    {
      Block *block;
      int level;
      Index index;
      std::ptrdiff_t place;
    };

    /// Null if the saved mesh is finer there.
    Block *load(const BlockId &id);
    Cell cell_in(Block &block, int level, const Index &index) const;
    /// Empty beyond the domain, and in a solid.
    std::optional<Cell> gas_at(const Point &position);
    double value_of(const Cell &cell, int c) const;
    bool has_gas(const Cell &cell) const;
    double centroid_of(const Cell &cell, int d) const;

    /// Central differences, all scaled alike so that the corners stay within the range of the
    /// neighbours. That keeps a uniform wind, a sum of tracers, and positivity.
    const std::vector<double> &slopes_of(const Cell &cell);
    bool keeps_range(const Cell &cell,
                     const std::vector<double> &slopes,
                     const std::vector<ValueRange> &ranges) const;
    /// For a gas: the density, velocity, internal energy and mass fractions.
    void to_bounded(std::vector<double> &state) const;

    void add_block(const BlockId &id, const std::array<Point, 2> &box, bool is_round);
    void add_cell(const Cell &cell, const std::array<Point, 2> &box, bool is_round);

    Hdf5File file;
    Hdf5Handle cells;
    BlockTable table;
    int finest_level;
    std::vector<Axis> axes;
    Index block_size = {1, 1, 1};
    BlockMap<Block> blocks;

    Mean mean;
    /// The first cell's values in a mean. The others count from those, so a constant keeps its
    /// bits.
    std::vector<double> base;
  };
} // namespace tercet::internal
