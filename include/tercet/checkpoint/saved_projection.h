#pragma once

#include <tercet/checkpoint/saved_cells.h>
#include <tercet/problem/problem.h>

#include <vector>

namespace tercet::internal
{
  /// Averages a saved state over the cells of another case, which may have more dimensions.
  class SavedProjection
  {
  public:
    /// Throws an InputError, whose message goes on from the checkpoint's name, if the variables or
    /// the geometries do not match.
    SavedProjection(SavedCells &saved, const Problem &problem);

    /// Replaces the part of each cell that the saved gas covers.
    void overlay(const BlockId &id, View cells);

    /// Whether the cells of a block that has been laid over show under half of the saved values'
    /// range.
    bool hides_detail(const BlockId &id) const;

    /// The name of a variable of whose saved range the whole mesh shows under 5 %, or nothing.
    /// Collective.
    std::string lost_variable() const;

    /// Whether any cell has had such a part.
    bool has_met_gas = false;

  private:
    void match_variables();
    void match_axes();
    void add_part(const std::array<Point, 2> &part, double share);
    /// Halves a part that is too large for its distance from the centre, and then returns true.
    bool add_halves(const std::array<Point, 2> &part, double share, double radius);
    void add_mean(const SavedCells::Mean &mean, double share, const Point &outwards);
    void overlay_cell(int level, const Index &index, View cell);

    SavedCells &saved;
    Problem problem;

    /// The saved radius is the distance along these axes of the case. Empty if it is one axis, or
    /// there is none.
    std::vector<int> round_axes;
    /// For each other saved axis, the case's.
    std::vector<int> own_axes;
    /// For each of the case's variables, the saved one; -1 for a component of the momentum.
    std::vector<int> sources;
    bool has_momentum = false;

    /// For each block that this rank has laid over, and each of the case's variables.
    struct Detail
    {
      ValueRange saved = ValueRange::empty();
      ValueRange shown = ValueRange::empty();

      /// Whether the saved values reach beyond those shown by so many times their range.
      bool is_hidden(double ratio) const;
    };
    BlockMap<std::vector<Detail>> details;

    /// Of the cell in work. Its values count from `base`.
    SavedCells::Mean sum;
    std::vector<double> base;
  };
} // namespace tercet::internal
