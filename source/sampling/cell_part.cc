#include <tercet/sampling/cell_part.h>

namespace tercet::internal
{
  CellPart CellPart::of(const BlockMesh &mesh, const int level, const Box &cells)
  {
    CellPart part;
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Axis &axis = mesh.axis(d);
        const double lower =
          axis.face(level, cells.begin[d]) + inset * axis.width(level, cells.begin[d]);
        const double upper =
          axis.face(level, cells.end[d]) - inset * axis.width(level, cells.end[d] - 1);
        part.centre[d] = 0.5 * (lower + upper);
        part.widths[d] = upper - lower;
      }
    return part;
  }

  std::vector<CellPart> CellPart::halves(const unsigned axes) const
  {
    const Index counts = child_offset(static_cast<int>(axes)) + Index{1, 1, 1};
    std::vector<CellPart> parts;
    for_each_index(box_of(counts), [&](const Index &half) {
      CellPart &part = parts.emplace_back();
      for (int d = 0; d < 3; ++d)
        {
          part.widths[d] = widths[d] / counts[d];
          part.centre[d] = centre[d] + (2 * half[d] + 1 - counts[d]) * (0.25 * widths[d]);
        }
    });
    return parts;
  }
} // namespace tercet::internal
