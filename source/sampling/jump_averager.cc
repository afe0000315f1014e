#include <tercet/formulas/function.h>
#include <tercet/sampling/jump_averager.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The cells with a jump on one level share this budget of pieces, which takes a fraction of a
    /// second. Each gets at least enough for three halvings in 3D, and at most enough to find a
    /// ball's volume to 0.1 %.
    constexpr int pieces_on_a_level = 1 << 12;
    constexpr int fewest_pieces_in_a_cell = 32;
    constexpr int most_pieces_in_a_cell = 1024;

    /// Counting those cells stops at `many_cells`, or after `most_counted_boxes` boxes.
    constexpr int many_cells = 512;
    constexpr int most_counted_boxes = 1 << 14;

    /// Without a solid, only a level with at most this many cells with a jump is corrected, by
    /// dimension. They cover the surface of a ball with a radius of three cells; the StateAverager
    /// finds the volume of a larger one to 0.5 %.
    constexpr std::array<int, 3> few_cells = {8, 24, 200};

    /// By dimension, the halvings at a solid's surface that give a cell's gas to about 0.1 %.
    constexpr std::array<int, 3> halvings_at_surface = {0, 3, 2};

    /// An average is replaced only if its error exceeds this share of the distance from the true
    /// mean to the nearer of the cell's extreme values.
    constexpr double tolerated_misjudgement = 3e-3;

    /// Differences below this share of a value are round-off.
    constexpr double round_off_share = 1e-13;

    /// A lambda is read at five points along each axis. A jump makes a second difference as large
    /// as the values' whole variation; a parabola makes half of that at most.
    constexpr int lambda_reach = 2;
    constexpr double least_jump_share = 0.75;

    bool is_misjudged(const double average, const double mean, const ValueRange &range)
    {
      const double lesser_side = std::min(mean - range.least, range.greatest - mean);
      return std::abs(average - mean) >
             std::max(tolerated_misjudgement * lesser_side, round_off_share * std::abs(mean));
    }
  } // namespace

  JumpAverager::JumpAverager(const Problem &problem,
                             const StateFunction &state,
                             const bool must_be_admissible)
    : problem(problem)
    , state(state)
    , must_be_admissible(must_be_admissible)
  {
    if (const FormulaFunction *known = formulas_of(state))
      bounds.emplace(known->formulas);
  }

  void
  JumpAverager::mend(const int level, const Box &cells, const double new_time, const View averages)
  {
    using Phase = ShapeLattice::Phase;
    const BlockMesh &mesh = problem.mesh;
    if (new_time != time)
      jump_cells.clear();
    time = new_time;

    const int count = bounds ? count_jump_cells(level) : many_cells;
    if (count == 0 || (problem.solid == nullptr && count > few_cells[mesh.dimension() - 1]))
      return;
    most_pieces =
      std::clamp(pieces_on_a_level / count, fewest_pieces_in_a_cell, most_pieces_in_a_cell);

    std::optional<ShapeLattice> lattice;
    bisect_cells(cells, [&](const Box &box) {
      if (bounds && !may_jump(level, box))
        return false;
      if (problem.solid != nullptr && !lattice)
        lattice.emplace(problem.solid->shape, level, cells.grown(on_axes(mesh.dimension(), 1)));
      const Phase phase = lattice ? lattice->phase_of(box) : Phase::gas;
      // If many cells have a jump, correct only the cut ones. The others' errors are too small to
      // be worth the cost.
      if (phase == Phase::solid || (phase == Phase::gas && count == many_cells))
        return false;
      if (box.count() == 1)
        mend_cell(CellPart::of(mesh, level, box),
                  phase == Phase::mixed,
                  averages(box.begin),
                  averages.component_stride);
      return true;
    });
  }

  bool JumpAverager::may_jump(const int level, const Box &cells)
  {
    const CellPart part = CellPart::of(problem.mesh, level, cells);
    bounds->enclose(part.lower(), part.upper(), time, cells.count() == 1);
    return bounds->jumps(problem.physics.n_components()) != 0;
  }

  int JumpAverager::count_jump_cells(const int level)
  {
    const auto [known, is_new] = jump_cells.try_emplace(level, 0);
    int &count = known->second;
    if (!is_new)
      return count;

    Index all = {1, 1, 1};
    for (int d = 0; d < problem.mesh.dimension(); ++d)
      all[d] = problem.mesh.axis(d).n_cells(level);
    int n_boxes = 0;
    bisect_cells(box_of(all), [&](const Box &box) {
      if (++n_boxes > most_counted_boxes)
        count = many_cells;
      if (count == many_cells || !may_jump(level, box))
        return false;
      count += box.count() == 1 ? 1 : 0;
      return true;
    });
    return count;
  }

  void JumpAverager::mend_cell(const CellPart &cell,
                               const bool is_cut,
                               double *average,
                               const std::ptrdiff_t stride)
  {
    const int n = problem.physics.n_components();
    const int n_gas = n - problem.physics.info.n_tracers;
    const auto differs = [&](const std::optional<Mean> &mean, const int first, const int end) {
      bool found = false;
      for (int c = first; c < end && mean; ++c)
        found = found || is_misjudged(average[c * stride], mean->values[c], mean->ranges[c]);
      return found;
    };

    // Tracers must not change the gas's average. So they are averaged separately, and their mass
    // fractions are applied to its density.
    const std::optional<Mean> gas = mean_of(cell, is_cut, n_gas);
    std::optional<Mean> with_tracers = n_gas < n ? mean_of(cell, is_cut, n) : std::nullopt;
    if (differs(gas, 0, n_gas))
      {
        for (int c = 0; c < n_gas; ++c)
          average[c * stride] = gas->values[c];
        if (!with_tracers)
          with_tracers = gas;
      }
    else if (!differs(with_tracers, n_gas, n))
      return;
    for (int c = n_gas; c < n; ++c)
      average[c * stride] = with_tracers->values[c] / with_tracers->values[0] * average[0];
  }

  std::optional<JumpAverager::Mean>
  JumpAverager::mean_of(const CellPart &cell, const bool is_cut, const int n_watched)
  {
    using Phase = ShapeLattice::Phase;
    const int n = problem.physics.n_components();
    const int dim = problem.mesh.dimension();
    std::vector<Piece> open = {{cell, is_cut, jumps_in(cell, is_cut, n_watched)}};
    if (open[0].jumps == 0)
      return std::nullopt;
    sums.assign(n + 1, {});
    ranges.assign(n, ValueRange::empty());
    is_sound = true;

    for (int depth = 0; depth < CellPart::most_halvings; ++depth)
      {
        const int surface_depth = is_cut ? halvings_at_surface[dim - 1] : 0;
        if (depth >= surface_depth && open.size() > most_pieces)
          break;
        std::vector<Piece> next;
        for (const Piece &piece : open)
          for (const CellPart &part : piece.part.halves(
                 piece.is_cut && depth < surface_depth ? (1U << dim) - 1 : piece.jumps))
            {
              const Phase phase = piece.is_cut ? phase_in(problem.solid->shape, part) : Phase::gas;
              if (phase == Phase::solid)
                continue;
              Piece half = {part, phase == Phase::mixed, 0};
              half.jumps = jumps_in(part, half.is_cut, n_watched);
              if (half.jumps != 0 || (half.is_cut && depth + 1 < surface_depth))
                next.push_back(half);
              else
                integrate(half, cell);
            }
        open.swap(next);
      }

    // No piece is left if there was no jump, and the bounds were only too wide.
    if (open.empty())
      return std::nullopt;
    for (const Piece &piece : open)
      integrate(piece, cell);
    const double volume = sums[n].value();
    if (!is_sound || !(volume > 0.))
      return std::nullopt;

    Mean mean = {std::vector<double>(n), ranges};
    for (int c = 0; c < n; ++c)
      mean.values[c] = std::clamp(sums[c].value() / volume, ranges[c].least, ranges[c].greatest);
    return mean;
  }

  unsigned JumpAverager::jumps_in(const CellPart &part, const bool is_cut, const int n_watched)
  {
    if (!bounds)
      return sampled_jumps_in(part, is_cut, n_watched);
    bounds->enclose(part.lower(), part.upper(), time, true);
    return bounds->jumps(n_watched);
  }

  unsigned
  JumpAverager::sampled_jumps_in(const CellPart &part, const bool is_cut, const int n_watched)
  {
    const int dim = problem.mesh.dimension();
    const Box nodes = box_at({}).grown(on_axes(dim, lambda_reach));
    std::vector<double> at_node(problem.physics.n_components());
    std::vector<double> storage(nodes.count() * n_watched, NAN); // Stays so in the solid.
    const View values = dense_view(storage.data(), nodes);
    std::vector<ValueRange> seen(n_watched, ValueRange::empty());
    for_each_index(nodes, [&](const Index &node) {
      constexpr double spacing = 0.5 / lambda_reach;
      const Point position = part.at({spacing * node[0], spacing * node[1], spacing * node[2]});
      if (is_cut && !(problem.solid->shape(position) > 0.))
        return;
      state.evaluate(position, time, at_node.data());
      for (int c = 0; c < n_watched; ++c)
        seen[c].include(values(node, c) = at_node[c]);
    });

    unsigned jumps = 0;
    for (int c = 0; c < n_watched; ++c)
      {
        const double least_jump = std::max(least_jump_share * (seen[c].greatest - seen[c].least),
                                           round_off_share * std::abs(seen[c].greatest));
        for (int d = 0; d < dim; ++d)
          for_each_index(nodes.grown(moved({}, d, -1)), [&](const Index &node) {
            const double sides = values(moved(node, d, -1), c) + values(moved(node, d, 1), c);
            if (std::abs(sides - 2. * values(node, c)) > least_jump)
              jumps |= 1U << d;
          });
      }
    return jumps;
  }

  void JumpAverager::integrate(const Piece &piece, const CellPart &cell)
  {
    const Physics &physics = problem.physics;
    const int n = physics.n_components();
    const std::vector<WeightedPoint> points =
      gas_points(problem.mesh, piece.is_cut ? &problem.solid->shape : nullptr, piece.part, cell);
    if (points.empty())
      return;

    const Box row = box_of({static_cast<int>(points.size()), 1, 1});
    CellArray states(row, n);
    std::vector<double> at_point(n);
    for (int p = 0; p < row.size(0); ++p)
      {
        state.evaluate(points[p].position, time, at_point.data());
        for (int c = 0; c < n; ++c)
          states.view()({p, 0, 0}, c) = at_point[c];
      }
    physics.to_conserved(states.view(), row, states.view());
    is_sound = is_sound && (!must_be_admissible || physics.admissible(states.view(), row));

    for (int p = 0; p < row.size(0); ++p)
      {
        sums[n].add(points[p].weight);
        for (int c = 0; c < n; ++c)
          {
            const double value = states.view()({p, 0, 0}, c);
            is_sound = is_sound && std::isfinite(value);
            sums[c].add(points[p].weight * value);
            ranges[c].include(value);
          }
      }
  }
} // namespace tercet::internal
