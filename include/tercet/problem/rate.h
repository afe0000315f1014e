#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// The greatest sum of signal speed over width among some cells, and where it is reached.
  struct Rate
  {
    double value = 0.;
    Point position = {};
  };

  /// The rate of one cell with a global index, whose state is at index 0 of `state`.
  Rate
  rate_of_cell(const Problem &problem, int level, const Index &cell, ConstView state, double time);

  /// The nearest point of the domain, beyond which a law need not be defined.
  Point within_domain(const BlockMesh &mesh, Point point);
} // namespace tercet::internal
