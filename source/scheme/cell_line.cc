#include <tercet/numerics/gauss.h>
#include <tercet/scheme/cell_line.h>

#include <cmath>

namespace tercet::internal
{
  CellLine::CellLine(const std::vector<double> &widths,
                     const int margin,
                     const double first_face,
                     const int power)
    : margin(margin)
    , power(power)
    , faces(widths.size() + 1, first_face)
  {
    for (std::size_t i = margin; i < widths.size(); ++i)
      faces[i + 1] = faces[i] + widths[i];
    for (int i = margin; i-- > 0;)
      faces[i] = faces[i + 1] - widths[i];
  }

  double CellLine::area(const double position) const
  {
    return power == 0 ? 1. : power == 1 ? std::abs(position) : position * position;
  }

  double CellLine::volume(const int cell) const
  {
    const double h = face(cell + 1) - face(cell);
    return h * (area(0.5 * (face(cell) + face(cell + 1))) + (power == 2 ? h * h / 12. : 0.));
  }

  double
  CellLine::moment(const int cell, const double origin, const double unit, const int degree) const
  {
    const double centre = 0.5 * (face(cell) + face(cell + 1));
    const double h = face(cell + 1) - face(cell);

    // Gauss's rule of four points is exact here.
    double sum = 0.;
    double total = 0.;
    for (const int p : {1, 2, 0, 3})
      {
        const double shift = gauss_4::points[p] * h;
        double term = gauss_4::weights[p] * area(centre + shift);
        total += term;
        for (int k = 0; k < degree; ++k)
          term *= ((centre - origin) + shift) / unit;
        sum += term;
      }
    return sum / total;
  }

  double CellLine::centroid(const int cell) const
  {
    return face(cell) + moment(cell, face(cell), 1., 1);
  }

  double CellLine::deviation(const int cell) const
  {
    return std::sqrt(moment(cell, centroid(cell), 1., 2));
  }

  CellLine::Weights CellLine::difference_weights(const int first,
                                                 const int count,
                                                 const double position,
                                                 const int derivative) const
  {
    // Row k says that the weights read the (k + 1)-th power of the distance exactly.
    const int n = count - 1;
    const double unit = (face(first + count) - face(first)) / count;
    std::array<std::array<double, 5>, 4> rows = {};
    for (int k = 0; k < n; ++k)
      {
        for (int j = 0; j < n; ++j)
          rows[k][j] =
            moment(first + j + 1, position, unit, k + 1) - moment(first + j, position, unit, k + 1);
        rows[k][n] = derivative == 0 ? -moment(first, position, unit, k + 1)
                     : k == 0        ? 1. / unit
                                     : 0.;
      }

    // The leading minors are those of fewer cells, and so never vanish: no pivoting is needed.
    for (int k = 0; k < n; ++k)
      for (int other = 0; other < n; ++other)
        for (int j = n; j >= k && other != k; --j)
          rows[other][j] -= rows[other][k] / rows[k][k] * rows[k][j];

    Weights weights = {};
    for (int k = 0; k < n; ++k)
      weights[k] = rows[k][n] / rows[k][k];
    return weights;
  }

  CellLine::Weights
  CellLine::rise_weights(const int cell, const int reach, const double position) const
  {
    Weights weights = difference_weights(cell - reach, 2 * reach + 1, position, 0);
    for (int k = 0; k < reach; ++k)
      weights[k] -= 1.;
    return weights;
  }
} // namespace tercet::internal
