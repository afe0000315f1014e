#pragma once

#include <tercet/base/functions.h>

#include <cmath>

namespace tercet::internal
{
  inline Point difference(const Point &a, const Point &b)
  {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  }

  inline double dot_product(const Point &a, const Point &b)
  {
    return (a[0] * b[0] + a[1] * b[1]) + a[2] * b[2];
  }

  inline Point cross_product(const Point &a, const Point &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  inline double norm_of(const Point &a)
  {
    return std::sqrt(dot_product(a, a));
  }

  inline Point by_entries(const Point &a, const Point &b)
  {
    return {a[0] * b[0], a[1] * b[1], a[2] * b[2]};
  }

  /// a + factor b.
  inline Point plus_multiple(const Point &a, const double factor, const Point &b)
  {
    return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
  }

  inline double squared_distance_to_segment(const Point &point, const Point &a, const Point &b)
  {
    const Point edge = difference(b, a);
    const Point offset = difference(point, a);
    const double along = dot_product(offset, edge);
    const double squared_length = dot_product(edge, edge);
    if (along <= 0.)
      return dot_product(offset, offset);
    if (along >= squared_length)
      return dot_product(difference(point, b), difference(point, b));
    // This form is exactly 0 on a segment that follows an axis.
    const Point across = cross_product(offset, edge);
    return dot_product(across, across) / squared_length;
  }
} // namespace tercet::internal
