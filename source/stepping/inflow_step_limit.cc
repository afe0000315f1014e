#include <tercet/base/features.h>
#include <tercet/problem/rate.h>
#include <tercet/problem/sides.h>
#include <tercet/problem/step_method.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/inflow_step_limit.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The sides are read this often in a run: as often as the budget of points allows.
    constexpr int fewest_readings = 1 << 10;
    constexpr int most_readings = 1 << 14;
    constexpr double reading_budget = 0x1p18;

    /// The share of a state's range within a step by which the stages may miss its mean.
    constexpr double tolerated_miss = 0.02;

    /// A front has the total variation of its range, and a pulse twice that.
    constexpr double most_front_variation = 1.5;

    /// So many readings are cheap.
    constexpr int few_intervals = 32;

    /// The mean of q[0] to q[n] by Simpson's rule on every `stride`-th value, less q[0].
    double simpson_mean(const double *q, const int n, const int stride)
    {
      double sum = 0.;
      for (int i = 0; i < n; i += 2 * stride)
        sum += (q[i] - q[0]) + 4. * (q[i + stride] - q[0]) + (q[i + 2 * stride] - q[0]);
      return sum * stride / (3. * n);
    }

    /// The stages amount to Simpson's rule on the whole step.
    double miss_of_stages(const double *q, const int n)
    {
      return std::abs(simpson_mean(q, n, n / 2) - simpson_mean(q, n, 1));
    }

    double total_variation(const double *q, const int n)
    {
      double sum = 0.;
      for (int i = 0; i < n; ++i)
        sum += std::abs(q[i + 1] - q[i]);
      return sum;
    }
  } // namespace

  InflowStepLimit::InflowStepLimit(const SolverParts &problem)
    : problem(problem)
    , given(problem)
    , at_point(problem.physics.n_components())
    , follows_solid(has_noslip_solid(problem.settings) && walls_change(problem.settings))
  {
    if (!any_side_changes(problem.settings) && !follows_solid)
      return;
    series = CellArray(box_of({most_readings + 1, 1, 1}), problem.physics.n_components());
    inverse_width.resize(most_readings + 1);
    x.resize(most_readings + 1);
  }

  double InflowStepLimit::resolution() const
  {
    const BlockMesh &mesh = problem.mesh;
    double cells = 0.;
    // A solid's surface counts as much as all sides.
    for (int side = 0; side < 2 * mesh.dimension(); ++side)
      if (follows_solid || changes_with_time(problem.settings, side))
        cells +=
          std::ldexp(base_cells_on(mesh, side), mesh.finest_level() * (mesh.dimension() - 1));
    return problem.settings.end_time /
           std::clamp<double>(reading_budget / cells, fewest_readings, most_readings);
  }

  double InflowStepLimit::limit(const double time, const double longest, const double stop)
  {
    if (!series.view())
      return longest;

    const Timings::Scope scope(problem.timings, Timings::ghosts);
    const double spacing = resolution();
    const auto suffices = [&](const double dt) {
      int n_intervals = 2;
      while (n_intervals * spacing < dt && n_intervals < most_readings)
        n_intervals *= 2;

      // The stages are at the step's start, middle and end.
      return n_intervals == 2 ||
             stages_suffice({time, dt, n_intervals, longest > problem.settings.end_time});
    };

    // Starting from a short step spares reading far beyond the first thing that happens.
    const double whole = std::min(longest, stop - time);
    double dt = whole;
    while (dt > few_intervals * spacing)
      dt *= 0.5;
    if (suffices(dt))
      while (dt < whole && suffices(2. * dt))
        dt *= 2.;
    else
      do
        dt *= 0.5;
      while (!suffices(dt));
    return dt == whole ? longest : dt;
  }

  bool InflowStepLimit::stages_suffice(const Trial &trial)
  {
    const BlockMesh &mesh = problem.mesh;
    bool suffice = true;
    for (int side = 0; side < 2 * mesh.dimension(); ++side)
      for (int b = 0; b < mesh.n_blocks() && changes_with_time(problem.settings, side); ++b)
        if (const BlockId &id = mesh.block(b); touches_side(mesh, id, side))
          for_each_index(beyond_side(mesh, side, id.level, global_cells(mesh, id)),
                         [&](const Index &cell) {
                           suffice = suffice && stages_suffice(trial, side, id.level, cell);
                         });
    return !mesh.communicator().any(!suffice || (follows_solid && !solid_is_followed(trial)));
  }

  bool InflowStepLimit::solid_is_followed(const Trial &trial)
  try
    {
      for (const int b : problem.solid->cut_blocks())
        for (const Band::Cell &cell : problem.solid->cut(b)->band.cells)
          for (const Band::Wall &wall : cell.walls)
            if (!wall_is_followed(trial, cell.position_of(wall)))
              return false;
      return true;
    }
  catch (...)
    {
      return false; // As at a side.
    }

  bool InflowStepLimit::stages_suffice(const Trial &trial,
                                       const int side,
                                       const int level,
                                       const Index &cell)
  try
    {
      if (is_covered(problem.solid, level, cell))
        return true;
      const BoundarySettings &rule = problem.settings.boundaries[side];
      const Point centre = problem.mesh.centre(level, cell);
      const BoundaryKind kind = kind_of_side(rule, centre, trial.time);
      if (rule.choice && rule.choice.depends_on_time)
        for (int i = 1; i <= trial.n_intervals; ++i)
          if (rule.choice.evaluate(centre, trial.time_of(i)) != kind)
            return false;
      if (kind == BoundaryKind::noslip)
        return wall_is_followed(trial, within_domain(problem.mesh, centre));
      if (!traits(kind).reads_boundary_state || !given.depends_on_time())
        return true;

      const Point widths = problem.mesh.widths(level, cell);
      const Box offsets = trial.is_thorough ? neighbourhood(problem.mesh.dimension()) : box_at({});
      bool suffice = true;
      for_each_index(offsets.with_range(side / 2, 0, 1), [&](const Index &offset) {
        Point position = centre;
        for (int d = 0; d < 3; ++d)
          position[d] += offset[d] * (widths[d] / 3.);
        if (suffice && read_series(trial, kind, position))
          suffice =
            is_slow_enough(trial, position, widths) && is_smooth_enough(trial, kind, level, cell);
      });
      return suffice;
    }
  catch (...)
    {
      // Short steps lead up to where a user's function fails, and a stage reports it.
      return false;
    }

  bool InflowStepLimit::wall_is_followed(const Trial &trial, const Point &position)
  {
    double *q = series.view().data;
    for (const FieldFunction *function : wall_functions(problem.settings))
      if (*function && function->depends_on_time)
        {
          for (int i = 0; i <= trial.n_intervals; ++i)
            {
              const double value = function->evaluate(position, trial.time_of(i));
              q[i] = value == adiabatic ? 0. : value;
            }
          const auto [least, greatest] = std::minmax_element(q, q + trial.n_intervals + 1);
          if (miss_of_stages(q, trial.n_intervals) >
              tolerated_miss * (*greatest - *least) + noise_share * std::abs(*q))
            return false;
        }
    return true;
  }

  bool
  InflowStepLimit::read_series(const Trial &trial, const BoundaryKind kind, const Point &position)
  {
    const View values = series.view();
    bool varies = false;
    for (int i = 0; i <= trial.n_intervals; ++i)
      {
        given.function(kind).evaluate(position, trial.time_of(i), at_point.data());
        for (std::size_t c = 0; c < at_point.size(); ++c)
          {
            double *q = values.data + c * values.component_stride;
            q[i] = at_point[c];
            varies |= q[i] != q[0];
          }
      }
    if (varies)
      problem.physics.to_conserved(values, trial.readings(), values);
    return varies;
  }

  bool
  InflowStepLimit::is_slow_enough(const Trial &trial, const Point &position, const Point &widths)
  {
    const Physics &physics = problem.physics;
    Point inverse = {};
    for (int d = 0; d < problem.mesh.dimension(); ++d)
      inverse[d] = 1. / widths[d];
    std::fill_n(inverse_width.begin(), trial.n_intervals + 1, inverse[0]);
    const Point inside = within_domain(problem.mesh, position);
    std::fill_n(x.begin(), trial.n_intervals + 1, inside[0]);
    PointPlace place(inside, trial.time);
    place.centres[0] = x.data();

    return physics.admissible(series.view(), trial.readings()) &&
           trial.dt * physics.largest_rate(series.view(),
                                           trial.readings(),
                                           {inverse_width.data(), &inverse[1], &inverse[2]},
                                           place) <=
             most_inflow_speedup * courant_number(problem);
  }

  bool InflowStepLimit::is_smooth_enough(const Trial &trial,
                                         const BoundaryKind kind,
                                         const int level,
                                         const Index &cell)
  {
    const View values = series.view();
    std::vector<double> &allowed = at_point;
    std::fill(allowed.begin(), allowed.end(), least_scale);
    problem.physics.raise_scales(values, box_at({}), allowed.data());

    bool is_followed = true;
    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        const double *q = &values({}, c);
        const auto [least, greatest] = std::minmax_element(q, q + trial.n_intervals + 1);
        allowed[c] = tolerated_miss * (*greatest - *least) + noise_share * allowed[c];
        if (miss_of_stages(q, trial.n_intervals) <= allowed[c])
          continue;
        if (total_variation(q, trial.n_intervals) > most_front_variation * (*greatest - *least))
          return false;
        is_followed = false;
      }
    if (is_followed)
      return true;

    // This may be a front that travels. It passes a point at once, but changes the average over a
    // cell by degrees, and averages are what the stages take.
    Trial coarser = trial;
    coarser.n_intervals = std::min(trial.n_intervals, few_intervals);
    for (int i = 0; i <= coarser.n_intervals; ++i)
      if (!given.averager(kind).average(
            level, cell, coarser.time_of(i), values.data + i, values.component_stride))
        return false;
    for (int c = 0; c < problem.physics.n_components(); ++c)
      if (miss_of_stages(&values({}, c), coarser.n_intervals) > allowed[c])
        return false;
    return true;
  }
} // namespace tercet::internal
