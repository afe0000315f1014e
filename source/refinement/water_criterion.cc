#include <tercet/base/features.h>
#include <tercet/problem/sides.h>
#include <tercet/refinement/indicator_scales.h>
#include <tercet/refinement/water_criterion.h>
#include <tercet/sampling/block_averager.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/sampling/terrain.h>
#include <tercet/scheme/indicator.h>
#include <tercet/water/shallow_water.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    bool is_wet(const ConstView &state, const Index &cell)
    {
      return *state(cell) > dry_depth;
    }

    template <typename Test>
    bool any_cell(const Box &cells, const Test &test)
    {
      for (int j = cells.begin[1]; j < cells.end[1]; ++j)
        for (int i = cells.begin[0]; i < cells.end[0]; ++i)
          if (test(Index{i, j, 0}))
            return true;
      return false;
    }
  } // namespace

  WaterCriterion::WaterCriterion(const Problem &problem)
    : problem(problem)
    , start(depth_form(problem.settings, problem.settings.initial_state))
  {}

  // A wave that has the current u has the height u √(h/g). One that has yet to move shows in the
  // surface's range, unless that comes from a river's fall or from two lakes: so no more counts
  // than the surface rises over a few base cells.
  void WaterCriterion::measure(const Field &state, Field &waves)
  {
    constexpr double base_cells_in_a_rise = 4.;
    // The surface is the depth plus the bed. Waves below these shares of the two are round-off.
    constexpr double noise_of_depth = 1e-9;
    constexpr double noise_of_bed = 1e-12;
    const BlockMesh &mesh = problem.mesh;
    const int dim = mesh.dimension();
    const double gravity = problem.settings.equation.water.gravity;
    std::array<double, 5> largest = {-HUGE_VAL, -HUGE_VAL, 0., 0., 0.};
    double &top = largest[0];
    double &minus_bottom = largest[1];
    double &current = largest[2];
    double &rise = largest[3];
    double &round_off = largest[4];

    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const ConstView q = state[b].view();
        const View w = waves[b].view();
        for_each_index(mesh.cells().grown(on_axes(dim, 1)), [&](const Index &cell) {
          const double scale = is_wet(q, cell) ? 1. / std::sqrt(gravity * *q(cell)) : 0.;
          *w(cell) = *q(cell) + q(cell, dim + 1);
          for (int c = 1; c <= dim; ++c)
            w(cell, c) = scale * q(cell, c);
        });
        const double reach = std::ldexp(base_cells_in_a_rise, mesh.block(b).level);
        for_each_index(mesh.cells(), [&](const Index &cell) {
          if (!is_wet(q, cell))
            return;
          top = std::max(top, *w(cell));
          minus_bottom = std::max(minus_bottom, -*w(cell));
          round_off = std::max(
            round_off, noise_of_depth * *q(cell) + noise_of_bed * std::abs(q(cell, dim + 1)));
          for (int d = 0; d < dim; ++d)
            {
              current = std::max(current, std::abs(w(cell, 1 + d)));
              for (const Index &next : {moved(cell, d, -1), moved(cell, d, 1)})
                rise = std::max(
                  rise, std::min({reach * std::abs(*w(next) - *w(cell)), *q(cell), *q(next)}));
            }
        });
      }
    mesh.communicator().max(largest.data(), static_cast<int>(largest.size()));
    noise = round_off;
    amplitude = std::max(current, std::min(top + minus_bottom, rise));
    amplitude = amplitude > noise ? amplitude : 0.;
  }

  int WaterCriterion::level_for_shore(const int b, const ConstView &state, const Box &cells) const
  {
    const BlockMesh &mesh = problem.mesh;
    const int dim = mesh.dimension();
    const ConstView bed = problem.terrain->bed(mesh.block(b));
    const auto surface = [&](const Index &cell) { return *state(cell) + state(cell, dim + 1); };

    const bool has_water = is_wet(state, cells.begin);
    if (any_cell(cells.grown(on_axes(dim, 1)),
                 [&](const Index &cell) { return is_wet(state, cell) != has_water; }))
      return mesh.max_level();
    if (!has_water)
      return 0;
    if (any_cell(cells,
                 [&](const Index &cell) { return surface(cell) < bed(cell, Terrain::highest); }))
      return mesh.max_level();

    // A sheet of water on a slope would be a shore on the level below.
    const auto parent_is_shore = [&](const Index &parent) {
      std::array<double, 4> surfaces = {};
      double highest = -HUGE_VAL;
      for (int k = 0; k < 4; ++k)
        {
          const Index child = parent + parent + child_offset(k % (1 << dim));
          if (!mesh.cells().contains(child))
            return false;
          surfaces[k] = surface(child);
          highest = std::max(highest, bed(child, Terrain::highest));
        }
      return 0.25 * symmetric_sum(surfaces) < highest;
    };
    return any_cell(parents_of(cells), parent_is_shore) ? mesh.block(b).level : 0;
  }

  int WaterCriterion::level_for_sides(const int b,
                                      const ConstView &state,
                                      const Box &cells,
                                      const double time) const
  {
    const BlockMesh &mesh = problem.mesh;
    const BlockId &block = mesh.block(b);
    // Bounds the cost: a side's kind is read at up to 64 points for each cell along it.
    constexpr int most_finer_levels = 6;
    const int level = std::min(block.level + most_finer_levels, mesh.max_level());
    const Box fine = finer_cells(mesh, cells.shifted(mesh.first_cell(block)), block.level, level);

    for (int side = 0; side < 2 * mesh.dimension(); ++side)
      {
        const int d = side / 2;
        const BoundarySettings &rule = problem.settings.boundaries[side];
        if (!has_formula(rule) || !touches_side(mesh, block, side) ||
            (side % 2 == 0 ? cells.begin[d] > 0 : cells.end[d] < mesh.cells().end[d]))
          continue;
        const auto kind_at = [&](const Index &ghost) {
          return kind_of_side(rule, mesh.centre(level, ghost), time);
        };
        const Box ghosts = beyond_side(mesh, side, level, fine);
        const BoundaryKind first = kind_at(ghosts.begin);
        const bool may_flood =
          changes_with_time(problem.settings, side) && !is_wet(state, cells.begin) &&
          (traits(first).reads_boundary_state || (rule.choice && rule.choice.depends_on_time));
        if (first == BoundaryKind::inlet || may_flood ||
            any_cell(ghosts, [&](const Index &ghost) { return kind_at(ghost) != first; }))
          return mesh.max_level();
      }
    return 0;
  }

  double WaterCriterion::indicator(const int b,
                                   const ConstView &state,
                                   const ConstView &waves,
                                   const BlockWidths &widths,
                                   const Box &cells) const
  {
    if (amplitude == 0. || !is_wet(state, cells.begin))
      return 0.;

    // The indicator divides by max(|q|, floor). A floor above every value, multiplied back in,
    // gives the plain second differences.
    constexpr double floor = 0x1p300;
    const int dim = problem.mesh.dimension();
    double curvature = 0.;
    for (int c = 0; c <= dim; ++c)
      curvature = std::max(
        curvature,
        floor * largest_indicator(component_of(waves, c), cells, dim, widths, floor, false));
    const int halvings = is_steady(problem.settings) ? 0 : problem.mesh.block(b).level;
    return std::ldexp(curvature, 2 * halvings) * problem.settings.refinement.sensitivity /
           (automatic_threshold * amplitude);
  }

  bool WaterCriterion::misses_water(const int b, const ConstView &state, const Box &cells) const
  {
    const BlockId &block = problem.mesh.block(b);
    return any_cell(cells, [&](const Index &cell) {
      return (!is_wet(state, cell) && misses_puddle(block, cell)) ||
             misses_in_cell(block, state, cell);
    });
  }

  bool WaterCriterion::misses_puddle(const BlockId &block, const Index &cell) const
  {
    const StateFunction &given = problem.settings.initial_state;
    if (!given.gives_surface)
      return false;
    std::array<double, 3> values = {};
    given.evaluate(
      problem.mesh.centre(block.level, problem.mesh.first_cell(block) + cell), 0., values.data());
    return values[0] > problem.terrain->bed(block)(cell, Terrain::lowest) + dry_depth;
  }

  bool WaterCriterion::misses_in_cell(const BlockId &block,
                                      const ConstView &state,
                                      const Index &cell) const
  {
    // The points are read one by one, so there are fewer than in a search of other equations.
    constexpr double most_points = 0x1p21;
    const BlockMesh &mesh = problem.mesh;
    const int dim = mesh.dimension();
    const int level = affordable_level(base_cells_in(mesh), dim, most_points, mesh.max_level());
    if (level <= block.level)
      return false;

    ValueRange around = ValueRange::empty();
    for_each_index(box_at(cell).grown(on_axes(dim, 1)), [&](const Index &other) {
      around.include(*state(other) + state(other, dim + 1));
    });
    const double slack = std::max(automatic_threshold * amplitude, noise);
    const Box points = finer_cells(mesh, box_at(mesh.first_cell(block) + cell), block.level, level);
    return any_cell(points, [&](const Index &point) {
      const Point position = mesh.centre(level, point);
      std::array<double, 3> values = {};
      start.evaluate(position, 0., values.data());
      if (values[0] <= dry_depth || !is_wet(state, cell))
        return values[0] > dry_depth;
      const double surface = values[0] + bed_at(problem.settings, position);
      return surface < around.least - slack || surface > around.greatest + slack;
    });
  }
} // namespace tercet::internal
