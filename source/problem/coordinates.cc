#include <tercet/numerics/gauss.h>
#include <tercet/problem/coordinates.h>
#include <tercet/scheme/cell_line.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    constexpr int coordinate_margin = 3;
  }

  AxisCoordinates::AxisCoordinates(const Axis &axis,
                                   const int level,
                                   const int first,
                                   const int count)
  {
    for (std::vector<double> *list : {&centres, &faces, &gauss[0], &gauss[1]})
      list->reserve(count + 2 * coordinate_margin);
    for (int i = -coordinate_margin; i < count + coordinate_margin; ++i)
      {
        const int cell = axis.wrapped(level, first + i);
        const double h = axis.width(level, cell);
        faces.push_back(axis.face(level, cell));
        centres.push_back(axis.centre(level, cell));

        double middle = centres.back();
        double offset = gauss_2::point * h;
        if (axis.power() > 0)
          {
            const CellLine line({h}, 0, faces.back(), axis.power());
            middle = line.centroid(0);
            offset = line.deviation(0);
          }
        gauss[0].push_back(middle - offset);
        gauss[1].push_back(middle + offset);
      }
  }

  void AxisCoordinates::put_into(Place &place, const int direction) const
  {
    place.centres[direction] = &centres[coordinate_margin];
    place.faces[direction] = &faces[coordinate_margin];
    for (int k = 0; k < 2; ++k)
      place.gauss[k][direction] = &gauss[k][coordinate_margin];
  }

  Place place_at_origin()
  {
    static constexpr double zero = 0.;
    Place place;
    place.centres = place.faces = place.gauss[0] = place.gauss[1] = {&zero, &zero, &zero};
    return place;
  }

  BlockCoordinates::BlockCoordinates(const BlockMesh &mesh, const BlockId &block)
  {
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        axes.emplace_back(
          mesh.axis(d), block.level, mesh.first_cell(block)[d], mesh.cells().size(d));
        axes.back().put_into(own, d);
      }
  }
} // namespace tercet::internal
