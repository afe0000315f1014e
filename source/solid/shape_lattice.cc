#include <tercet/solid/shape_lattice.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    Box part_in_domain(const BlockMesh &mesh, const int level, Box cells)
    {
      for (int d = 0; d < mesh.dimension(); ++d)
        if (const Axis &axis = mesh.axis(d); !axis.is_periodic())
          cells = intersection(cells, cells.with_range(d, 0, axis.n_cells(level)));
      return cells;
    }
  } // namespace

  ShapeLattice::ShapeLattice(const Shape &shape, const int level, const Box &wanted)
    : shape(shape)
    , level(level)
    , cells(part_in_domain(shape.mesh, level, wanted))
    , nodes(nodes_of(cells))
    // Given a member by reference, the static analyser takes these for unset.
    , values(Box(nodes), 1)
    , gas(Box(nodes), 1)
    , positions(Lattice::of_nodes(shape.mesh, level, Box(nodes)))
  {
    double least = HUGE_VAL;
    double greatest = -HUGE_VAL;
    for_each_row(nodes, [&](const Index &row) {
      const Index first = moved(row, 0, nodes.begin[0]);
      double *own = values.view()(first);
      shape.along(positions.row(), nodes.size(0), position(first), own);
      for (int i = 0; i < nodes.size(0); ++i)
        {
          least = std::min(least, own[i]);
          greatest = std::max(greatest, own[i]);
          gas.view()(first)[i] = own[i] > 0. ? 1. : 0.;
        }
    });

    // Values of one sign within a factor of two all differ by less than their own magnitude.
    is_far_from_surface = least > 0.5 * greatest || greatest < 0.5 * least;
    if (!is_far_from_surface)
      for_each_index(nodes, [&](const Index &node) {
        if (is_gas(node) && is_near_surface(node) && !shape.is_gas(position(node)))
          *gas.view()(node) = 0.;
      });
  }

  Box ShapeLattice::nodes_of(const Box &some_cells) const
  {
    const int dim = shape.mesh.dimension();
    const Index two = on_axes(dim, 2, 1);
    return {some_cells.begin * two, some_cells.end * two + on_axes(dim, 1)};
  }

  ShapeLattice::Phase ShapeLattice::phase_of(const Box &some_cells) const
  {
    const Box own =
      is_far_from_surface ? box_at(nodes.begin) : nodes_of(intersection(some_cells, cells));
    long long n_gas = 0;
    for_each_index(own, [&](const Index &node) { n_gas += is_gas(node) ? 1 : 0; });
    return n_gas == own.count() ? Phase::gas : n_gas == 0 ? Phase::solid : Phase::mixed;
  }

  bool ShapeLattice::is_near_surface(const Index &node) const
  {
    const double own = *values.view()(node);
    for (int side = 0; side < 2 * shape.mesh.dimension() && !is_far_from_surface; ++side)
      if (const Index beside = moved(node, side / 2, 2 * (side % 2) - 1);
          nodes.contains(beside) && std::abs(*values.view()(beside) - own) >= std::abs(own))
        return true;
    return false;
  }

  bool ShapeLattice::is_dip(const Index &node, const int direction) const
  {
    const Axis &axis = shape.mesh.axis(direction);
    const double sign = is_gas(node) ? 1. : -1.;
    const double own = sign * *values.view()(node);
    double steepest = 0.;
    for (const int step : {-1, 1})
      if (const Index beside = moved(node, direction, step); nodes.contains(beside))
        {
          const double rise = sign * *values.view()(beside) - own;
          if (rise < 0.)
            return false;
          steepest = std::max(steepest, rise);
        }
      else if (axis.is_periodic() || node[direction] != (step + 1) * axis.n_cells(level))
        return false;
    return steepest > 0. && steepest >= own;
  }

  bool ShapeLattice::has_other_phase_between(const Index &node, const int direction) const
  {
    if (!is_dip(node, direction) && !is_dip(moved(node, direction, 1), direction))
      return false;
    const Axis &axis = shape.mesh.axis(direction);
    Point steps = {};
    steps[direction] = 0.125 * axis.width(level, node[direction] >> 1);
    Point middle = position(node);
    middle[direction] += 2. * steps[direction];
    return shape.hides_other_phase(middle, steps, is_gas(node));
  }

  bool ShapeLattice::hides_other_phase(const Index &node) const
  {
    bool dips = false;
    Point steps = {};
    for (int d = 0; d < shape.mesh.dimension(); ++d)
      {
        dips = dips || is_dip(node, d);
        steps[d] = 0.25 * shape.mesh.axis(d).width(level, node[d] >> 1);
      }
    return dips && shape.hides_other_phase(position(node), steps, is_gas(node));
  }

  bool ShapeLattice::meets_surface() const
  {
    bool meets = phase_of(cells) == Phase::mixed;
    if (!meets && !is_far_from_surface)
      for_each_index(nodes, [&](const Index &node) {
        meets = meets || (is_near_surface(node) && hides_other_phase(node));
      });
    return meets;
  }
} // namespace tercet::internal
