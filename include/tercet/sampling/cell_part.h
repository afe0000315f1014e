#pragma once

#include <tercet/mesh/block_mesh.h>

#include <vector>

namespace tercet::internal
{
  /// A box in space: some cells, or a part of one.
  struct CellPart
  {
    /// A part is searched from this share of a cell's width inside, so that a jump on a face cuts
    /// no cell.
    static constexpr double inset = 0x1p-26;

    /// Halving ends here, a little above the inset.
    static constexpr int most_halvings = 24;

    Point centre = {};
    Point widths = {};

    /// Of cells with global indices.
    static CellPart of(const BlockMesh &mesh, int level, const Box &cells);

    /// The point that lies so many widths from the centre.
    Point at(const Point &offset) const
    {
      return {centre[0] + offset[0] * widths[0],
              centre[1] + offset[1] * widths[1],
              centre[2] + offset[2] * widths[2]};
    }

    Point lower() const { return at({-0.5, -0.5, -0.5}); }
    Point upper() const { return at({0.5, 0.5, 0.5}); }

    /// Halves it along each axis that has a bit in `axes`.
    std::vector<CellPart> halves(unsigned axes) const;
  };

  /// Calls `descend(box)` for `cells`, and wherever that returns true for the two halves of the
  /// box, down to single cells.
  template <typename Visitor>
  void bisect_cells(const Box &cells, const Visitor &descend)
  {
    if (!descend(cells) || cells.count() == 1)
      return;
    int longest = 0;
    for (int d = 1; d < 3; ++d)
      longest = cells.size(d) > cells.size(longest) ? d : longest;
    const int middle = cells.begin[longest] + cells.size(longest) / 2;
    bisect_cells(cells.with_range(longest, cells.begin[longest], middle), descend);
    bisect_cells(cells.with_range(longest, middle, cells.end[longest]), descend);
  }
} // namespace tercet::internal
