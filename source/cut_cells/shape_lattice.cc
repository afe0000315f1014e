#include <tercet/cut_cells/shape_lattice.h>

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
    // Given a member by reference, the static analyser takes it for unset.
    , positions(Lattice::of_nodes(shape.mesh, level, Box(nodes)))
  {
    if (const int sign = sign_around(nodes); sign != 0)
      {
        marks.assign(1, sign > 0 ? far_mark | gas_mark : far_mark);
        return;
      }
    marks.resize(nodes.count());
    values.resize(marks.size(), NAN);
    mark_far_nodes(nodes);
    for_each_index(nodes, [&](const Index &node) {
      if (mark(node) == 0 && value(node) > 0. &&
          (!is_near_surface(node) || shape.is_gas(position(node))))
        marks[place_of(node)] = gas_mark;
    });
  }

  int ShapeLattice::sign_around(const Box &some_nodes) const
  {
    // Positions start again beyond a periodic seam.
    const Box around = intersection(some_nodes.grown(on_axes(shape.mesh.dimension(), 1)), nodes);
    Point lower = position(around.begin);
    Point upper = lower;
    for (int d = 0; d < 3; ++d)
      for (int i = 1; i < around.size(d); ++i)
        {
          lower[d] = std::min(lower[d], position(moved(around.begin, d, i))[d]);
          upper[d] = std::max(upper[d], position(moved(around.begin, d, i))[d]);
        }
    return shape.sign_in(lower, upper);
  }

  void ShapeLattice::mark_far_nodes(const Box &some_nodes)
  {
    // Bounds cost as much as several values.
    constexpr int fewest_to_halve = 16;
    if (some_nodes.count() < fewest_to_halve)
      return;
    const Index sizes = some_nodes.end - some_nodes.begin;
    const auto d = static_cast<int>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
    const int middle = some_nodes.begin[d] + sizes[d] / 2;
    for (const Box &half : {some_nodes.with_range(d, some_nodes.begin[d], middle),
                            some_nodes.with_range(d, middle, some_nodes.end[d])})
      if (const int sign = sign_around(half); sign == 0)
        mark_far_nodes(half);
      else
        for_each_index(half, [&](const Index &node) {
          marks[place_of(node)] = sign > 0 ? far_mark | gas_mark : far_mark;
        });
  }

  double ShapeLattice::value(const Index &node) const
  {
    double &known = values[place_of(node)];
    if (std::isnan(known))
      known = shape(position(node));
    return known;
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
      is_far_from_surface() ? box_at(nodes.begin) : nodes_of(intersection(some_cells, cells));
    long long n_gas = 0;
    for_each_index(own, [&](const Index &node) { n_gas += is_gas(node) ? 1 : 0; });
    return n_gas == own.count() ? Phase::gas : n_gas == 0 ? Phase::solid : Phase::mixed;
  }

  bool ShapeLattice::is_near_surface(const Index &node) const
  {
    if ((mark(node) & far_mark) != 0)
      return false;
    const double own = value(node);
    for (int side = 0; side < 2 * shape.mesh.dimension(); ++side)
      if (const Index beside = moved(node, side / 2, 2 * (side % 2) - 1);
          nodes.contains(beside) && std::abs(value(beside) - own) >= std::abs(own))
        return true;
    return false;
  }

  bool ShapeLattice::is_dip(const Index &node, const int direction) const
  {
    if ((mark(node) & far_mark) != 0)
      return false;
    const Axis &axis = shape.mesh.axis(direction);
    const double sign = is_gas(node) ? 1. : -1.;
    const double own = sign * value(node);
    double steepest = 0.;
    for (const int step : {-1, 1})
      if (const Index beside = moved(node, direction, step); nodes.contains(beside))
        {
          const double rise = sign * value(beside) - own;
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
    if (!meets && !is_far_from_surface())
      for_each_index(nodes, [&](const Index &node) {
        meets = meets || (is_near_surface(node) && hides_other_phase(node));
      });
    return meets;
  }
} // namespace tercet::internal
