#include <tercet/cut_cells/wall_couple.h>
#include <tercet/numerics/vectors.h>

namespace tercet::internal
{
  /// An even pressure on the whole boundary of a cell's gas has no moment. So that on its walls is
  /// known from the flat, open faces, and a closed body gets none from the ambient pressure.
  Point
  wall_couple(const CutCell &cell, const CutCell::Wall &wall, const int dim, const Point &widths)
  {
    const double volume = widths[0] * widths[1] * (dim == 3 ? widths[2] : 1.);
    const auto area_of = [&](Point section) {
      for (int d = 0; d < dim; ++d)
        section[d] *= volume / widths[d];
      return section;
    };
    const auto size_of = [&](const CutCell::Wall &part) { return norm_of(area_of(part.area)); };

    Point couple = {};
    for (int a = 0; a < 3 && size_of(wall) > 0.; ++a)
      {
        const auto moment = [&](const CutCell::Wall &part) {
          return cross_product(by_entries(part.centroid, widths), area_of(part.area))[a];
        };
        const double of_faces = side_sum(2 * dim, [&](const int side) {
          CutCell::Wall face = {{}, cell.faces[side].centroid};
          face.area[side / 2] = (side % 2 == 0 ? -1. : 1.) * cell.faces[side].size;
          return moment(face);
        });
        couple[a] =
          -(of_faces + wall_sum(cell, moment)) * (size_of(wall) / wall_sum(cell, size_of));
      }
    return couple;
  }
} // namespace tercet::internal
