#pragma once

#include <tercet/base/boundary_kinds.h>
#include <tercet/mesh/block_mesh.h>

// What the settings say of the domain's sides, which are numbered as in `side_names`.
namespace tercet::internal
{
  /// The state beyond prescribed sides.
  inline const StateFunction &prescribed_state(const Settings &settings)
  {
    return settings.boundary_state ? settings.boundary_state : settings.initial_state;
  }

  inline const char *prescribed_section(const Settings &settings)
  {
    return settings.boundary_state ? "Boundary state" : "Initial state";
  }

  /// Whether a formula picks the side's kind or gives its state.
  inline bool has_formula(const BoundarySettings &rule)
  {
    return rule.choice || (rule.kind && traits(*rule.kind).reads_boundary_state);
  }

  inline std::array<const FieldFunction *, 4> wall_functions(const Settings &settings)
  {
    const auto &velocity = settings.wall_velocity;
    return {&settings.wall_temperature, &velocity[0], &velocity[1], &velocity[2]};
  }

  inline bool walls_change(const Settings &settings)
  {
    for (const FieldFunction *function : wall_functions(settings))
      if (*function && function->depends_on_time)
        return true;
    return false;
  }

  inline bool changes_with_time(const Settings &settings, const int side)
  {
    const BoundarySettings &rule = settings.boundaries[side];
    if (walls_change(settings) && (rule.choice || rule.kind == BoundaryKind::noslip))
      return true;
    return (rule.choice && rule.choice.depends_on_time) ||
           (has_formula(rule) && prescribed_state(settings).depends_on_time);
  }

  inline bool any_side_changes(const Settings &settings)
  {
    for (int side = 0; side < 2 * settings.dimension; ++side)
      if (changes_with_time(settings, side))
        return true;
    return false;
  }

  /// Those that are not periodic.
  inline std::vector<int> outer_sides(const Settings &settings)
  {
    std::vector<int> sides;
    for (int side = 0; side < 2 * settings.dimension; ++side)
      if (settings.boundaries[side].kind != BoundaryKind::periodic)
        sides.push_back(side);
    return sides;
  }

  /// Whether some side is given a state. If none is, what the domain holds at the start decides on
  /// its steady state, and so a search for that must conserve.
  inline bool is_held_by_sides(const Settings &settings)
  {
    bool is_held = false;
    for (int side = 0; side < 2 * settings.dimension; ++side)
      if (const BoundarySettings &rule = settings.boundaries[side]; has_formula(rule))
        is_held = is_held || rule.kind || settings.boundary_state;
    return is_held;
  }

  inline BoundaryKind
  kind_of_side(const BoundarySettings &rule, const Point &position, const double time)
  {
    return rule.choice ? rule.choice.evaluate(position, time) : *rule.kind;
  }

  inline bool touches_side(const BlockMesh &mesh, const BlockId &block, const int side)
  {
    return mesh.is_outside(block, moved({}, side / 2, side % 2 == 0 ? -1 : 1));
  }

  /// The ghost cell at one of a side's faces.
  inline Index ghost_beyond(const Index &face, const int side)
  {
    return moved(face, side / 2, side % 2 - 1);
  }

  /// The domain's cell at one of a side's faces.
  inline Index cell_inside(const Index &face, const int side)
  {
    return moved(face, side / 2, -(side % 2));
  }

  /// The first layer of cells beyond a side, across from `cells`. Indices are global, on `level`.
  inline Box beyond_side(const BlockMesh &mesh, const int side, const int level, const Box &cells)
  {
    const int layer = side % 2 == 0 ? -1 : mesh.axis(side / 2).n_cells(level);
    return cells.with_range(side / 2, layer, layer + 1);
  }

  /// The greatest distance between opposite sides.
  inline double longest_edge(const BlockMesh &mesh)
  {
    double length = 0.;
    for (int d = 0; d < mesh.dimension(); ++d)
      length = std::max(length, mesh.axis(d).upper() - mesh.axis(d).lower());
    return length;
  }

  /// The number of base cells along a side.
  inline double base_cells_on(const BlockMesh &mesh, const int side)
  {
    double count = 1.;
    for (int d = 0; d < mesh.dimension(); ++d)
      count *= d == side / 2 ? 1 : mesh.axis(d).n_cells(0);
    return count;
  }
} // namespace tercet::internal
