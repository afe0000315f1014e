#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/base/functions.h>

#include <array>

namespace tercet::internal
{
  /// Where and when some cells are. Each list has an entry for every index along its axis.
  struct Place
  {
    using Lists = std::array<const double *, 3>;

    Lists centres = {};
    /// The lower face of each cell. The two ends of a periodic axis have one position.
    Lists faces = {};
    /// The lower and the upper point of the two-point Gauss rule.
    std::array<Lists, 2> gauss = {};
    double time = 0.;
    /// Empty unless the law's medium jumps near these cells. For each direction: the sum of each
    /// face's InterfaceMarks.
    ConstView interfaces = {};
    /// Empty unless water has friction or turns. For each cell: g n² for Manning's n, and the
    /// Coriolis parameter.
    ConstView ground = {};
  };

  /// Differs from the centre along a radius.
  inline double centroid(const Place &place, const int direction, const int cell)
  {
    return 0.5 * (place.gauss[0][direction][cell] + place.gauss[1][direction][cell]);
  }

  /// Puts the cells 0 and 1 of each axis, and their faces, at one point.
  class PointPlace : public Place
  {
  public:
    PointPlace(const Point &point, const double at)
    {
      for (int d = 0; d < 3; ++d)
        {
          values[d] = {point[d], point[d]};
          centres[d] = faces[d] = gauss[0][d] = gauss[1][d] = values[d].data();
        }
      time = at;
    }
    PointPlace(const PointPlace &) = delete;

  private:
    std::array<std::array<double, 2>, 3> values = {};
  };
} // namespace tercet::internal
