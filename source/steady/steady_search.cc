#include <tercet/base/sweep.h>
#include <tercet/numerics/vectors.h>
#include <tercet/problem/sides.h>
#include <tercet/problem/step_method.h>
#include <tercet/scheme/extremes.h>
#include <tercet/solid/solid.h>
#include <tercet/steady/forecast.h>
#include <tercet/steady/steady_search.h>
#include <tercet/stepping/term_step_limit.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A round takes this share of the steps since the latest level came.
    constexpr double round_share = 0.2;

    /// States that differ by less are the same but for round-off.
    constexpr double round_off_spread = 1e-12;

    /// A force that dies out counts with this share of its largest size.
    constexpr double least_force_share = 1e-3;

    /// A limiter chatters if the state strays from its mean by no more than so many steps' changes,
    /// and those are below the second share. An unsteady flow is slower, or stronger.
    constexpr double steps_of_chatter = 10.;
    constexpr double most_chatter = 1e-3;

    /// The most by which any of the first `count` forces differs from the last of those, over its
    /// size.
    double spread_of_forces(const std::vector<Point> &forces, const int count, SteadyRecord &record)
    {
      const Point &last = forces[count - 1];
      double spread = 0.;
      for (int k = 0; k < count; ++k)
        spread = std::max(spread, norm_of(difference(forces[k], last)));
      record.largest_force = std::max(record.largest_force, norm_of(last));
      return spread > 0.
               ? spread / std::max(norm_of(last), least_force_share * record.largest_force)
               : 0.;
    }

    /// Whether the cells are admissible, and no farther beyond their bounds than the `old` ones.
    bool is_as_sound(const SolverParts &problem,
                     const ConstView &cells,
                     const ConstView &old,
                     const Box &box)
    {
      const Physics &physics = problem.physics;
      bool is_sound = physics.admissible(cells, box);
      for (int c = first_watched_variable(physics); c < physics.n_components() && is_sound; ++c)
        if (const ValueRange &range = problem.ranges[c]; range.is_bounded())
          for_each_index(box, [&](const Index &cell) {
            const auto excess = [&](const ConstView &states) {
              const double value = watched_value(physics, states, cell, c);
              return std::max({range.least - value, value - range.greatest, 0.});
            };
            constexpr double round_off = 1e-10;
            is_sound =
              is_sound && excess(cells) <= excess(old) + round_off * (range.greatest - range.least);
          });
      return is_sound;
    }
  } // namespace

  SteadySearch::SteadySearch(const SolverParts &problem)
    : problem(problem)
    , meter(problem)
  {
    // Sound rings on behind an inlet and in a closed domain, and only a mean over its period ends
    // that.
    constexpr double crossings_in_period = 4.;
    const auto &sides = problem.settings.boundaries;
    if (!is_held_by_sides(problem.settings) ||
        std::any_of(sides.begin(), sides.end(), [](const BoundarySettings &side) {
          return side.kind == BoundaryKind::inlet;
        }))
      shortest_round = crossings_in_period;
  }

  double SteadySearch::cells_across() const
  {
    const BlockMesh &mesh = problem.mesh;
    double count = std::round(std::pow(mesh.n_global_cells(), 1. / mesh.dimension()));
    for (int d = 0; d < mesh.dimension(); ++d)
      count = std::max<double>(count, mesh.axis(d).n_cells(0));
    return count;
  }

  long long SteadySearch::steps_between_snapshots(const SteadyRecord &record) const
  {
    const double round =
      std::max(shortest_round * cells_across(),
               round_share * static_cast<double>(record.round_start - record.level_start));
    return steps_between_readings *
           std::max(std::llround(round / (n_snapshots * steps_between_readings)), 1LL);
  }

  bool SteadySearch::ends_round(const Progress &progress) const
  {
    return progress.step ==
           progress.steady.round_start + n_snapshots * steps_between_snapshots(progress.steady);
  }

  void SteadySearch::make_room()
  {
    snapshots.resize(n_snapshots);
    for (Field &snapshot : snapshots)
      while (static_cast<int>(snapshot.size()) < problem.mesh.n_blocks())
        snapshot.emplace_back(problem.mesh.cells(), problem.physics.n_components());
  }

  bool SteadySearch::before_step(Field &state, Progress &progress)
  {
    SteadyRecord &record = progress.steady;
    if (progress.step != record.round_start)
      return false;

    const Timings::Scope scope(problem.timings, Timings::other);
    problem.mesh.communicator().together([&] { make_room(); });
    bool has_jumped = false;
    // If the whole jump is not sound, a part of it may be.
    constexpr int most_halvings = 3;
    for (int k = 0; k <= most_halvings && !record.jump_weights.empty() && !has_jumped; ++k)
      {
        has_jumped = jump(state, record.jump_weights);
        for (double &weight : record.jump_weights)
          weight *= 0.5;
      }
    record.jump_weights.clear();

    return has_jumped;
  }

  void SteadySearch::after_step(const Field &state, const Progress &progress)
  {
    const Timings::Scope scope(problem.timings, Timings::other);
    const Box &cells = problem.mesh.cells();
    const int n = problem.physics.n_components();
    const long long spacing = steps_between_snapshots(progress.steady);
    const long long earlier = progress.step - 1 - progress.steady.round_start;
    const double share = 1. / static_cast<double>(earlier % spacing + 1);
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      {
        const View mean = snapshots[earlier / spacing][b].view();
        if (share == 1.)
          copy_cells(state[b].view(), cells, n, mean);
        for_each_row(cells, [&](const Index &row) {
          for (int c = 0; c < n; ++c)
            for_each_once(cells.size(0),
                          [share, from = &state[b].view()(row, c), to = &mean(row, c)](
                            auto number, const int i) {
                            using Number = decltype(number);
                            const auto old = load<Number>(to + i);
                            store<Number>(old + share * (load<Number>(from + i) - old), to + i);
                          });
        });
      }
  }

  bool SteadySearch::jump(Field &state, const std::vector<double> &weights)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();

    // The first change has no weight, so its snapshot can take the result.
    Field &result = snapshots[0];
    bool is_sound = true;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const auto states = [&](const int k) -> ConstView {
          return (k < n_snapshots ? snapshots[k] : state)[b].view();
        };
        for (int c = 0; c < n; ++c)
          for_each_index(mesh.cells(), [&](const Index &cell) {
            double change = 0.;
            for (int k = 1; k < n_snapshots; ++k)
              change += weights[k] * (states(k + 1)(cell, c) - states(k)(cell, c));
            result[b].view()(cell, c) = states(n_snapshots)(cell, c) + change;
          });
        for_each_box_of(&Band::gas, problem.solid, b, mesh.cells(), [&](const Box &box) {
          is_sound = is_sound && is_as_sound(problem, result[b].view(), state[b].view(), box);
        });
      }
    if (mesh.communicator().any(!is_sound))
      return false;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      copy_cells(result[b].view(), mesh.cells(), n, state[b].view());
    return true;
  }

  double SteadySearch::residual(const Field &state, const Field &before)
  {
    const Timings::Scope scope(problem.timings, Timings::other);
    sequence = {&before, &state};
    return meter.measure(sequence).distance(0, 1);
  }

  double SteadySearch::expected_decay(const StepLength &step) const
  {
    const double cells = cells_across();
    // Each has its share of the rate that sets the step.
    const double wave_share =
      std::min(1., courant_number(problem) / (step.by_waves * step.transport_rate));
    const double by_flow = cells / (std::min(1., meter.flow_speed()) * wave_share);

    // The longest wave decays at π² D/L², and diffusion's own step is 0.6 h²/D.
    constexpr double diffusive_steps = 0.17;
    const double share = 1. - wave_share;
    constexpr double round_off = 1e-12;
    const double by_diffusion =
      share > round_off ? diffusive_steps * cells * cells / share : HUGE_VAL;
    if (is_held_by_sides(problem.settings))
      return std::max(cells, std::min(by_flow, by_diffusion));

    const double by_source = step.by_stiffness / (longest_stiff_step(problem) * step.allowed);
    return std::max({cells,
                     std::isinf(by_diffusion) ? by_flow : by_diffusion,
                     std::isinf(by_source) ? 0. : by_source});
  }

  bool SteadySearch::judge(const Field &state,
                           const std::vector<Point> &forces,
                           const StepLength &step,
                           Progress &progress)
  {
    const Timings::Scope scope(problem.timings, Timings::other);
    SteadyRecord &record = progress.steady;
    sequence.clear();
    for (const Field &snapshot : snapshots)
      sequence.push_back(&snapshot);
    sequence.push_back(&state);
    const Changes &changes = meter.measure(sequence);

    const double jitter = changes.distance(n_snapshots - 1, n_snapshots);
    const bool chatters = jitter > changes.distance(n_snapshots - 2, n_snapshots - 1) &&
                          jitter < steps_of_chatter * record.residual &&
                          record.residual < most_chatter;
    const int last = chatters ? n_snapshots - 1 : n_snapshots;
    const double spread = spread_of(changes, last);
    const auto steps = static_cast<double>(progress.step - record.round_start);
    record.round_start = progress.step;
    if (spread < round_off_spread)
      {
        record.error = spread;
        return chatters;
      }

    record.jump_weights = plan_jump(changes);
    if (!record.jump_weights.empty())
      record.slowest_decay =
        std::max(record.slowest_decay,
                 steps * changes.size_of(record.jump_weights) / spread_of(changes, n_snapshots));
    // Where nothing moves or diffuses, only the means tell.
    const double expected = expected_decay(step);
    const double tail =
      std::max(tail_factor(changes),
               std::max(record.slowest_decay, std::isfinite(expected) ? expected : 0.) / steps);
    record.error = tail * std::max(spread, spread_of_forces(forces, last + 1, record));
    return chatters;
  }
} // namespace tercet::internal
