#include <tercet/base/symmetric_sum.h>
#include <tercet/problem/sides.h>
#include <tercet/refinement/subcell_search.h>
#include <tercet/scheme/indicator.h>

namespace tercet::internal
{
  namespace
  {
    /// The sides are read at least this often in a run.
    constexpr int fewest_searches = 1024;

    /// Bounds the cost of one tile of a side: its points times its readings. A large tile still
    /// gets up to `least_interval_budget` intervals.
    constexpr long long most_points = 1 << 18;
    constexpr long long least_interval_budget = 16;

    int affordable_side_level(const Problem &problem)
    {
      const BlockMesh &mesh = problem.mesh;

      // The sides are searched at every regrid, on at most the larger of these numbers of points.
      constexpr double least_budget = 0x1p16;
      constexpr double points_per_cell = 16.;
      double cells = 0.;
      for (int side = 0; side < 2 * mesh.dimension(); ++side)
        if (has_formula(problem.settings.boundaries[side]))
          cells += base_cells_on(mesh, side);
      return affordable_level(cells,
                              mesh.dimension() - 1,
                              std::max(least_budget, points_per_cell * cells),
                              mesh.max_level());
    }

    /// Enough to read a side in every step, and whenever the fastest wave has crossed a cell.
    int intervals_in(const LookAhead &look_ahead,
                     const int level,
                     const double end_time,
                     const Box &tile)
    {
      const double per_time = std::max(
        {1. / look_ahead.dt, std::ldexp(look_ahead.base_rate, level), fewest_searches / end_time});
      const auto most =
        static_cast<double>(std::max(least_interval_budget, most_points / tile.count()));
      return static_cast<int>(std::clamp(std::ceil(look_ahead.length * per_time), 2., most));
    }
  } // namespace

  SubcellSearch::SubcellSearch(const Problem &problem)
    : problem(problem)
    , scales(problem)
    , given(problem)
    , level_on_sides(affordable_side_level(problem))
    , at_point(problem.physics.n_components())
  {}

  template <typename Test>
  bool SubcellSearch::any_tile(const Box &cells, const Test &marks) const
  {
    Index size = {};
    for (int d = 0; d < 3; ++d)
      size[d] = std::min(cells.size(d), problem.mesh.cells().end[d]);
    bool found = false;
    for_each_index(box_of((cells.end - cells.begin) / size), [&](const Index &tile) {
      found = found || marks(box_of(size).shifted(cells.begin + tile * size));
    });
    return found;
  }

  bool SubcellSearch::marks_initial_state(const BlockId &block,
                                          const Box &cells,
                                          const Spans &everywhere)
  {
    const BlockMesh &mesh = problem.mesh;
    const int level = search_level(mesh);
    if (level <= block.level)
      return false;

    const Box fine = finer_cells(mesh, cells.shifted(mesh.first_cell(block)), block.level, level);
    return any_tile(fine, [&](const Box &tile) {
      const Box points = tile.grown(on_axes(mesh.dimension(), 1));
      Lattice lattice(mesh, level, points);
      for (int d = 0; d < mesh.dimension(); ++d)
        lattice.keep_inside(d);
      const auto place = [&](const Index &point) { return std::pair(lattice(point), 0.); };
      return sample(problem.settings.initial_state, level, points, place) &&
             marks(level,
                   tile,
                   weights_in_space(level, tile),
                   scales.spans(states(), points),
                   everywhere);
    });
  }

  bool SubcellSearch::marks_inflow(const BlockId &block,
                                   const Box &cells,
                                   const Spans &everywhere,
                                   const LookAhead &look_ahead)
  {
    const BlockMesh &mesh = problem.mesh;
    const int level = std::max(block.level, level_on_sides);
    for (int side = 0; side < 2 * mesh.dimension(); ++side)
      {
        const int d = side / 2;
        const bool is_at_edge =
          side % 2 == 0 ? cells.begin[d] == 0 : cells.end[d] == mesh.cells().end[d];
        if (!is_at_edge || !has_formula(problem.settings.boundaries[side]) ||
            !touches_side(mesh, block, side))
          continue;
        const Box fine =
          finer_cells(mesh, cells.shifted(mesh.first_cell(block)), block.level, level);
        if (any_tile(beyond_side(mesh, side, level, fine), [&](const Box &tile) {
              return marks_side(side, level, tile, everywhere, look_ahead);
            }))
          return true;
      }
    return false;
  }

  bool SubcellSearch::marks_side(const int side,
                                 const int level,
                                 const Box &tile,
                                 const Spans &everywhere,
                                 const LookAhead &look_ahead)
  try
    {
      const Settings &settings = problem.settings;
      const auto marks_along = [&](const int n, const double dt, const double dx) {
        return marks_scan({side, level, tile, look_ahead.time, n, dt, dx}, everywhere);
      };
      if (!changes_with_time(settings, side) || look_ahead.length == 0.)
        return marks_along(0, 0., 0.);

      const int n = intervals_in(look_ahead, level, settings.end_time, tile);
      if (marks_along(n, look_ahead.length / n, 0.))
        return true;

      // Also search two base cells outwards, since a coarse ghost cell would let a slow front in
      // too early. The limit on the levels bounds the cost.
      constexpr int most_levels = 6;
      const int per_cell = 1 << std::min(level, most_levels);
      const Axis &axis = problem.mesh.axis(side / 2);
      const double base_width = axis.width(0, side % 2 == 0 ? 0 : axis.n_cells(0) - 1);
      return prescribed_state(settings).depends_on_time && per_cell > 1 &&
             marks_along(
               2 * per_cell - 1, 0., (side % 2 == 0 ? -base_width : base_width) / per_cell);
    }
  catch (...)
    {
      // A user's function that fails is reported by the stage that needs it.
      return false;
    }

  bool SubcellSearch::marks_scan(const SideScan &scan, const Spans &everywhere)
  {
    const BlockMesh &mesh = problem.mesh;
    const Settings &settings = problem.settings;
    const int across = scan.side / 2;
    const int layer = scan.tile.begin[across];
    const Box ring = scan.tile.grown(moved(on_axes(mesh.dimension(), 1), across, -1));
    Lattice lattice(mesh, scan.level, ring);
    for (int d = 0; d < mesh.dimension(); ++d)
      if (d != across)
        lattice.keep_inside(d);

    const Box points = ring.with_range(across, 0, scan.n + 1);
    const auto place = [&](const Index &point) {
      const int i = point[across];
      Point position = lattice(moved(point, across, layer - i));
      position[across] += i * scan.dx;
      return std::pair(position, std::min(scan.time + i * scan.dt, settings.end_time));
    };

    const BoundarySettings &rule = settings.boundaries[scan.side];
    const BoundaryKind kind = kind_of_side(rule, place(points.begin).first, scan.time);
    const bool kind_may_change = scan.dt > 0. && rule.choice.depends_on_time;
    bool has_edge = false;
    if (rule.choice)
      for_each_index(kind_may_change ? points : points.with_range(across, 0, 1),
                     [&](const Index &point) {
                       const auto [position, time] = place(point);
                       has_edge = has_edge || rule.choice.evaluate(position, time) != kind;
                     });
    if (has_edge)
      return true;
    if (!traits(kind).reads_boundary_state ||
        !sample(given.function(kind), scan.level, points, place))
      return false;

    const Spans here = scales.spans(states(), points);
    Weights weights = weights_in_space(scan.level, scan.tile);
    weights[across] = {};
    if (scan.n == 0)
      return marks(scan.level, scan.tile.with_range(across, 0, 1), weights, here, everywhere);

    // The spacing in space that stands for dt is half the distance that the fastest wave covers,
    // since slower waves are packed more closely. That distance counts as one cell at most, since
    // the inflow may be a jump, and as `least_travel` cells at least, which keeps the weight
    // finite.
    constexpr double least_travel = 1e-4;
    const double width = mesh.axis(across).width(scan.level, layer);
    const double speed = scales.speed(states().conserved, points.with_range(across, 0, 1), across);
    const double spacing =
      scan.dt > 0. ? 0.5 * std::clamp(speed * scan.dt, least_travel * width, width) : scan.dx;
    const double weight = (scales.is_automatic() ? width * width : 1.) / (spacing * spacing);
    weights[across].fill(std::vector<double>(scan.n - 1, weight));
    return marks(scan.level, scan.tile.with_range(across, 1, scan.n), weights, here, everywhere);
  }

  template <typename Place>
  bool SubcellSearch::sample(const StateFunction &state,
                             const int level,
                             const Box &points,
                             const Place &place)
  {
    const int n = problem.physics.n_components();
    first_point = points.begin;
    if (capacity != points.end - points.begin)
      {
        capacity = points.end - points.begin;
        primitive = CellArray(box_of(capacity), n);
        conserved = CellArray(box_of(capacity), n);
        if (scales.fields() != nullptr)
          fields = CellArray(box_of(capacity), scales.fields()->size());
      }

    const View values = primitive.view().shifted(first_point);
    bool is_constant = true;
    for_each_index(points, [&](const Index &point) {
      const auto [position, time] = place(point);
      state.evaluate(position, time, at_point.data());
      double *q = values(point);
      for (int c = 0; c < n; ++c)
        {
          q[c * values.component_stride] = at_point[c];
          is_constant &= at_point[c] == values.data[c * values.component_stride];
        }
    });
    if (is_constant || (scales.fields() != nullptr && !sample_fields(state, level, points, place)))
      return false;
    problem.physics.to_conserved(primitive.view(), box_of(capacity), conserved.view());
    return true;
  }

  template <typename Place>
  bool SubcellSearch::sample_fields(const StateFunction &state,
                                    const int level,
                                    const Box &points,
                                    const Place &place)
  {
    const BlockMesh &mesh = problem.mesh;
    middle = place(points.begin + halved(capacity));
    std::vector<double> values(scales.fields()->size());
    bool is_finite = true;
    for_each_index(points, [&](const Index &point) {
      const auto [position, time] = place(point);
      Point widths = {};
      for (int d = 0; d < mesh.dimension(); ++d)
        {
          const Axis &axis = mesh.axis(d);
          widths[d] = axis.width(level, axis.is_uniform() ? 0 : axis.cell_at(level, position[d]));
        }
      is_finite &= scales.fields()->in_state(state, position, time, widths, values.data());
      for (std::size_t k = 0; k < values.size(); ++k)
        fields.view()(point - first_point, static_cast<int>(k)) = values[k];
    });
    return is_finite;
  }

  States SubcellSearch::states() const
  {
    return {conserved.view().shifted(first_point),
            primitive.view().shifted(first_point),
            fields.view().shifted(first_point),
            middle.first,
            middle.second};
  }

  SubcellSearch::Weights SubcellSearch::weights_in_space(const int level, const Box &tile) const
  {
    Weights weights;
    for (int d = 0; d < problem.mesh.dimension(); ++d)
      {
        const Axis &axis = problem.mesh.axis(d);
        weights[d].fill(std::vector<double>(tile.size(d)));

        // A cell at the end of an axis lacks a neighbour, and keeps the weights 0.
        const int skipped = axis.is_periodic() ? 0 : 1;
        const int end = std::min(tile.end[d], axis.n_cells(level) - skipped);
        for (int i = std::max(tile.begin[d], skipped); i < end; ++i)
          {
            const double h = axis.width(level, i);
            const double below = 0.5 * (axis.width(level, i - 1) + h);
            const double above = 0.5 * (axis.width(level, i + 1) + h);
            const double factor = (scales.is_automatic() ? h * h : 1.) * 2. / (below + above);
            weights[d][0][i - tile.begin[d]] = factor / below;
            weights[d][1][i - tile.begin[d]] = factor / above;
          }
      }
    return weights;
  }

  bool SubcellSearch::marks(const int level,
                            const Box &tile,
                            const Weights &weights,
                            const Spans &here,
                            Spans everywhere) const
  {
    widen(everywhere, here);

    // The tile's points count from 0 here, as the weights do.
    IndicatorWeights of_axes = {};
    for (int d = 0; d < 3; ++d)
      if (!weights[d][0].empty())
        of_axes[d] = {weights[d][0].data(), weights[d][1].data()};
    const Index shift = Index{} - tile.begin;
    for (int k = 0; k < scales.n_variables(); ++k)
      if (const std::optional<Threshold> threshold =
            scales.threshold_for(k, level, here, everywhere);
          threshold && largest_indicator(scales.values(k, states()).shifted(shift),
                                         tile.shifted(shift),
                                         of_axes,
                                         threshold->floor) > threshold->value)
        return true;
    return false;
  }
} // namespace tercet::internal
