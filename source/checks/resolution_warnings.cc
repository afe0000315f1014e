#include <tercet/base/text.h>
#include <tercet/checks/resolution_warnings.h>
#include <tercet/problem/sides.h>
#include <tercet/scheme/indicator.h>
#include <tercet/solid/solid.h>

namespace tercet::internal
{
  namespace
  {
    /// A kind whose area on a side is wrong by more than this share gets a note.
    constexpr double tolerated_area_error = 0.05;

    /// A side whose kind depends on time is compared at this many times.
    constexpr int n_compared_times = 16;

    /// The true areas come from a lattice of at most this many points on a side in 2D and in 3D,
    /// and this many levels. That bounds the cost.
    constexpr std::array<double, 2> side_point_budget = {0x1p15, 0x1p18};
    constexpr int most_side_levels = 16;

    /// The areas that each kind has on a side.
    struct KindAreas
    {
      static constexpr int n_kinds = boundary_kinds.size();

      /// By the formula, and then by the cells.
      std::vector<long double> areas = std::vector<long double>(2 * n_kinds);

      std::array<std::string, n_kinds> first_difference;
    };

    /// Compares the kinds in cells of `level` with those on the finer lattice of `fine_level`.
    void tally_kinds(const Problem &problem,
                     const int side,
                     const BlockId &block,
                     const std::array<int, 2> &levels,
                     const double time,
                     KindAreas &tally)
    {
      const BlockMesh &mesh = problem.mesh;
      const auto &choice = problem.settings.boundaries[side].choice;
      const int level = levels[0];
      const int fine_level = std::max(level, levels[1]);
      const Box cells = finer_cells(mesh, global_cells(mesh, block), block.level, level);
      for_each_index(beyond_side(mesh, side, level, cells), [&](const Index &cell) {
        const Point centre = mesh.centre(level, cell);
        const auto taken = static_cast<int>(choice.evaluate(centre, time));
        const Box points =
          beyond_side(mesh, side, fine_level, finer_cells(mesh, box_at(cell), level, fine_level));
        double area = 1. / static_cast<double>(points.count());
        for (int d = 0; d < mesh.dimension(); ++d)
          area *= d == side / 2 ? 1. : mesh.axis(d).width(level, cell[d]);

        const Lattice lattice(mesh, fine_level, points);
        for_each_index(points, [&](const Index &point) {
          Point position = lattice(point);
          position[side / 2] = centre[side / 2];
          const auto meant = static_cast<int>(choice.evaluate(position, time));
          tally.areas[meant] += area;
          tally.areas[KindAreas::n_kinds + taken] += area;

          const Axis &across = mesh.axis(side / 2);
          position[side / 2] = side % 2 == 0 ? across.lower() : across.upper();
          for (const int kind : {meant, taken})
            if (meant != taken && tally.first_difference[kind].empty())
              tally.first_difference[kind] = position_text(position, mesh.dimension());
        });
      });
    }
  } // namespace

  std::string unrefined_front(const Problem &problem, const FilledState &state, const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    if (mesh.max_level() == 0 || IndicatorScales(problem).is_off())
      return "";

    IndicatorScales scales = IndicatorScales::for_all_variables(problem);
    const std::vector<Spans> spans = state.spans(problem, scales);
    LevelCeiling ceiling(problem);
    ceiling.set_time(time);

    // A front is where the indicator exceeds the threshold of a base cell. If the case chooses its
    // own variables or threshold, a front may have gone unrefined, and is smeared to about half of
    // that.
    constexpr double smeared_front = 0.5;
    const RefinementSettings &refinement = problem.settings.refinement;
    double sharpest = refinement.variable.empty() && !refinement.threshold ? 1. : smeared_front;
    std::string text;

    const auto examine = [&](const int b, const int k, const Threshold &threshold) {
      const BlockId &id = mesh.block(b);
      const auto ratio_in = [&](const Box &cells) {
        const ConstView values = scales.values(k, state.of_block(b, mesh, scales));
        const BlockWidths &widths = state.widths.of_block(b);
        return largest_indicator(values, cells, mesh.dimension(), widths, threshold.floor, false) /
               threshold.value;
      };
      if (!meets_solid(problem.solid, b) && ratio_in(mesh.cells()) > sharpest &&
          ceiling.may_refine(id))
        for_each_index(mesh.cells(), [&](const Index &cell) {
          if (const double ratio = ratio_in(box_at(cell)); ratio > sharpest)
            {
              sharpest = ratio;
              text = scales.name(k) + " near " +
                     position_text(mesh.centre_of(b, cell), mesh.dimension()) + ", on level " +
                     std::to_string(id.level);
            }
        });
    };
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for (int k = 0; k < scales.n_variables() && mesh.block(b).level < mesh.max_level(); ++k)
          if (const std::optional<Threshold> threshold =
                scales.threshold_for(k, 0, spans[b], spans.back()))
            examine(b, k, *threshold);
    });
    return mesh.communicator().text_of_greatest(sharpest, text);
  }

  std::optional<MisfitKind> misfit_kind(const Problem &problem, const int side)
  {
    const BlockMesh &mesh = problem.mesh;
    const auto &choice = problem.settings.boundaries[side].choice;
    if (!choice || mesh.dimension() == 1)
      return std::nullopt;

    const int n_times = choice.depends_on_time ? n_compared_times : 1;

    // Where a kind changes later, the mesh will have been refined by then.
    const bool will_refine = choice.depends_on_time && !IndicatorScales(problem).is_off();
    const double base_cells = base_cells_on(mesh, side);
    const int n_axes = mesh.dimension() - 1;
    const int fine_level =
      affordable_level(base_cells, n_axes, side_point_budget[n_axes - 1], most_side_levels);

    KindAreas tally;
    bool has_failed = false;
    try
      {
        for (int b = 0; b < mesh.n_blocks(); ++b)
          for (int i = 0; i < n_times && touches_side(mesh, mesh.block(b), side); ++i)
            {
              const int level = std::max(mesh.block(b).level,
                                         will_refine ? std::min(mesh.max_level(), fine_level) : 0);
              const double time = problem.settings.end_time * (i + 0.5) / n_times;
              tally_kinds(problem, side, mesh.block(b), {level, fine_level}, time, tally);
            }
      }
    catch (...)
      {
        // A user's function that fails is reported by the stage that needs it.
        has_failed = true;
      }
    if (mesh.communicator().any(has_failed))
      return std::nullopt;

    mesh.communicator().sum(tally.areas);
    std::optional<MisfitKind> worst;
    for (int kind = 0; kind < KindAreas::n_kinds; ++kind)
      {
        const auto ratio =
          static_cast<double>(tally.areas[KindAreas::n_kinds + kind] / tally.areas[kind]);
        if (tally.areas[kind] > 0. &&
            std::abs(ratio - 1.) > (worst ? std::abs(worst->ratio - 1.) : tolerated_area_error))
          worst = {static_cast<BoundaryKind>(kind), ratio, tally.first_difference[kind]};
      }

    // Every rank must take part, whatever the round-off in its sums has made it find.
    const std::string place = mesh.communicator().first_text(worst ? worst->place : "");
    if (worst)
      worst->place = place;
    return worst;
  }
} // namespace tercet::internal
