#pragma once

#include <tercet/scheme/physics.h>

namespace tercet::internal
{
  /// A block's state less its background. This is what the local kernel reconstructs.
  class Deviations
  {
  public:
    /// `all_cells` includes the ghost cells.
    Deviations(const Physics &physics, const Box &all_cells);

    void find(const BlockStage &stage);
    ConstView view() const { return values.view(); }

    /// Calls `visit(cells, follows_background)` for parts of a box. Cells with light gas in their
    /// stencil along `d` are reconstructed as if there were no background.
    template <typename Visitor>
    void
    for_each_run(const BlockStage &stage, const int d, const Box &box, const Visitor &visit) const
    {
      if (!has_light_gas)
        return visit(box, true);
      for_each_row(box, [&](const Index &row) {
        for (int i = box.begin[0]; i < box.end[0];)
          {
            const int first = i;
            const bool follows = follows_background(stage, d, moved(row, 0, first));
            do
              ++i;
            while (i < box.end[0] && follows_background(stage, d, moved(row, 0, i)) == follows);
            visit(box_at(row).with_range(0, first, i), follows);
          }
      });
    }

    /// So far each face is its cell's average plus the deviation's rise.
    void add_background(const BlockStage &stage, const FaceRows &rows) const;

  private:
    static bool follows_background(const BlockStage &stage, int d, const Index &cell);

    const Physics &physics;
    Box all_cells;
    CellArray values;
    bool has_light_gas = false;
  };
} // namespace tercet::internal
