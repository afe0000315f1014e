#pragma once

#include <tercet/formulas/row_evaluator.h>
#include <tercet/mesh/block_mesh.h>

#include <optional>
#include <string>

namespace tercet::internal
{
  /// The bed under water, its friction and its Coriolis parameter, in any block of any level.
  ///
  /// A coarse cell's bed is the mean of its children's, so a regrid keeps both the volume and the
  /// surface. The formula is averaged on the *survey level*, which is the finest unless that has
  /// too many cells. Finer families are then shifted to their parent's mean.
  class Terrain
  {
  public:
    /// The components of bed(). The last two are over the finest cells within a cell.
    enum Component
    {
      mean,
      lowest,
      highest
    };

    Terrain(const Settings &settings, const BlockMesh &mesh);

    /// These last until the second tidy() after their last use.
    ConstView bed(const BlockId &block);
    /// See Place::ground.
    ConstView ground(const BlockId &block);

    /// Of a cell with a global index. Beyond a side the bed goes on at the lesser of its last two
    /// slopes.
    double bed_of(int level, const Index &cell);

    /// Writes the bed into the states of this rank's blocks.
    void fill(Field &field);
    void fill(const BlockId &block, const View &state);

    void tidy();

    /// Reads the formulas in this rank's blocks, and fails if one has had a bad value there or
    /// before. Until then such a value counts as 0. Collective.
    void require_sound(bool is_at_start);

  private:
    /// One of the three formulas.
    struct Quantity
    {
      std::string key;
      const FieldFunction &function;
      RowEvaluator rows;
    };

    struct Tile
    {
      CellArray values;
      bool is_used = true;
    };

    CellArray make_bed(const BlockId &block);
    CellArray bed_from_children(const BlockId &block);
    void shift_to_parent(const BlockId &block, const View &values);

    /// Writes each cell's mean by Gauss's rule, and the lowest and highest of that rule's points.
    void average(Quantity &quantity, const BlockId &block, const View &result);
    void refuse(const Quantity &quantity, const Point &position, double value);

    const Settings &settings;
    const BlockMesh &mesh;
    int survey_level;
    Quantity height;
    Quantity manning;
    Quantity coriolis;
    BlockMap<Tile> beds;
    BlockMap<Tile> grounds;
    std::string first_complaint;
  };
} // namespace tercet::internal
