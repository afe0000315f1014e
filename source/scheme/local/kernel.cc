#include <tercet/base/sweep.h>
#include <tercet/scheme/cut_block.h>
#include <tercet/scheme/light_gas.h>
#include <tercet/scheme/local/kernel.h>
#include <tercet/scheme/local/nonuniform_box.h>

namespace tercet::internal
{
  namespace
  {
    /// Enough to make a call worth its cost, and few enough to stay in cache. Most strips are
    /// shorter than the longest, and processors with wide packs have large caches.
    int rows_in_front(const int row_length, const int longest_strip)
    {
      const int cells = lanes<Pack> > 4 ? 1024 : longest_strip > 1 ? 512 : 256;
      int rows = 1;
      while (rows * row_length * longest_strip < cells)
        rows *= 2;
      return rows;
    }

    bool is_light(const BlockStage &stage, const Index &cell)
    {
      return is_far_lighter(*stage.state(cell), *stage.background->cells(cell));
    }

    int lines_in_row(const Box &cells)
    {
      return (cells.size(0) + PrefetchPlan::line - 1) / PrefetchPlan::line;
    }
  } // namespace

  LocalKernel::LocalKernel(const Physics &physics,
                           const Reconstructor &reconstructor,
                           const Index &block_cells,
                           const bool order_fix,
                           const int ghost_layers,
                           const bool has_background,
                           const int longest_strip)
    : BlockKernel(physics, block_cells, order_fix)
    , reconstructor(reconstructor)
    , ghost_layers(ghost_layers)
    , longest_strip(longest_strip)
    , looks_along_faces(fix_fluxes || physics.flux.has_sensor)
  {
    const int dim = physics.dimension();
    const int n = physics.n_components();
    if (dim > 1)
      rows_at_once = rows_in_front(cells.size(0), longest_strip);
    const int rows = rows_at_once;

    if (const int n_derived = physics.local_passes->n_derived(); n_derived > 0 && looks_along_faces)
      derived =
        dim == 3 ? make_ring(n_derived, 0, 4) : make_ring(n_derived, std::max(4, 2 * rows), 1);
    lower_faces = make_ring(n, rows, 1);
    prefetch.reserve(lines_in_row(cells) * longest_strip * cells.size(2));
    room = make_ring(6, 1, 1);
    no_corrections = make_ring(n + 1, 1, 1);
    for (int d = 0; d < dim; ++d)
      {
        const auto ring = [&](const int n_components, const int first_x) {
          return d == 2
                   ? make_ring(n_components, 0, 2)
                   : make_ring(n_components, d == 0 ? rows : 2 * rows, 1, d == 0 ? first_x : 0);
        };
        expect_faces(cells.with_range(d, 0, cells.end[d] + 1));
        directions[d].upper_faces = ring(n, -1);
        directions[d].fluxes = longest_strip > 1 && d < 2 ? make_ring(n, 0, 1) : ring(n, 0);
        directions[d].uniform_fluxes = make_ring(n, 1, 1);
        if (looks_along_faces)
          directions[d].corrections = ring(n + 1, -1);
      }
    if (!reconstructor.local_limiter)
      for (Ring &ring : waves)
        ring = make_ring(n, rows, 1);
    if (physics.has_source())
      sources = make_ring(n, rows, 1);
    if (has_background)
      deviations = CellArray(cells.grown(on_axes(dim, ghost_layers)), n);
  }

  LocalKernel::Ring LocalKernel::make_ring(const int n_components,
                                           const int rows,
                                           const int layers,
                                           const int first_x) const
  {
    // The rows are as long as the state's, and aligned at `first_x`.
    const int all_rows = cells.size(1) + 2;
    const bool wraps = rows > 0 && rows < all_rows;
    const Box box = {
      {-ghost_layers, -1, 0},
      {longest_strip * cells.size(0) + ghost_layers, (wraps ? rows : all_rows) - 1, layers}};
    Ring ring = {CellArray(box, n_components), {}};
    ring.view = ring.array.view().shifted({first_x, 0, 0});
    ring.view.y_mask = wraps ? rows - 1 : -1;
    ring.view.z_mask = layers - 1;
    return ring;
  }

  bool LocalKernel::keeps_uniform_states(const BlockStage &stage) const
  {
    return physics.vectorize && !stage.marks && stage.cut == nullptr &&
           stage.open_faces == nullptr && !deviations.view() && physics.keeps_uniform_states();
  }

  void LocalKernel::run(const StripStage &strip)
  {
    // Each side of a box touches one of two opposite corners. Gas at those may differ.
    const Box all = cells.with_range(0, 0, strip.n_blocks * cells.size(0));
    const Box most = without_uniform_cells(strip.whole, all, all.begin);
    const Box rest = without_uniform_cells(strip.whole, most, most.end - Index{1, 1, 1});
    if (!rest.empty())
      sweep_front(strip, rest);

    const auto pass_over = [&](const Box &uniform) {
      find_uniform_fluxes(strip.whole, uniform);
      deliver(strip,
              uniform,
              {directions[0].uniform_fluxes.view,
               directions[1].uniform_fluxes.view,
               directions[2].uniform_fluxes.view});
    };
    for_each_box_around(most, all, pass_over);
    for_each_box_around(rest, most, pass_over);
  }

  Box LocalKernel::without_uniform_cells(const BlockStage &stage,
                                         const Box &box,
                                         const Index &sample) const
  {
    if (box.empty() || !keeps_uniform_states(stage))
      return box;
    const Box rest =
      nonuniform_box(stage.state, physics.n_components(), physics.dimension(), box, sample);
    constexpr int pack = lanes<Pack>;
    return intersection(
      box, rest.with_range(0, rest.begin[0] / pack * pack, (rest.end[0] + pack - 1) / pack * pack));
  }

  void LocalKernel::find_uniform_fluxes(const BlockStage &stage, const Box &box)
  {
    for (int d = 0; d < physics.dimension(); ++d)
      {
        const View fluxes = directions[d].uniform_fluxes.view;
        physics.local_passes->fluxes({box_at(box.begin),
                                      d,
                                      stage.widths[d],
                                      stage.state,
                                      stage.state,
                                      no_corrections.view,
                                      fluxes,
                                      fix_fluxes,
                                      room.view,
                                      {},
                                      &stage});
        for (int c = 0; c < physics.n_components(); ++c)
          std::fill_n(&fluxes({}, c), longest_strip * cells.size(0) + 1, +fluxes(box.begin, c));
      }
  }

  void LocalKernel::sweep_front(const StripStage &strip, const Box &box)
  {
    const BlockStage &stage = strip.whole;
    const int dim = physics.dimension();
    if (deviations.view())
      add_cells(stage.state,
                -1.,
                stage.background->cells,
                cells.grown(on_axes(dim, ghost_layers)),
                physics.n_components(),
                deviations.view());
    has_light_gas = false;
    if (deviations.view() && physics.info.is_fluid)
      for_each_index(cells.grown(on_axes(dim, ghost_layers)),
                     [&](const Index &cell) { has_light_gas |= is_light(stage, cell); });
    // A block's streams lead by the layers from its first to beyond its first front's stencils.
    longest_strip == 1 ? plan_prefetch(stage, 2 * ghost_layers + 1 + (dim == 2 ? rows_at_once : 0))
                       : plan_strip_prefetch(strip, box);
    begin_block(stage);

    const Box reach = box.grown(on_axes(dim, 1));
    const Index lag = moved(on_axes(dim, 1), 0, -1);
    const std::array<ConstView, 3> fluxes = {
      directions[0].fluxes.view, directions[1].fluxes.view, directions[2].fluxes.view};
    const auto update_behind = [&](const Box &front) {
      const Box done = intersection(box, front.shifted(Index{} - lag));
      if (!done.empty())
        deliver(strip, done, fluxes);
    };

    for (int k = reach.begin[2]; k < reach.end[2]; ++k)
      {
        const Box layer = reach.with_range(2, k, k + 1);
        for (int j = reach.begin[1]; j < reach.end[1]; j += rows_at_once)
          {
            const Box front = intersection(layer, layer.with_range(1, j, j + rows_at_once));
            if (derived.view)
              physics.local_passes->derive(stage.state, front, derived.view);
            for (int d = 0; d < dim; ++d)
              compute_fluxes(stage, d, box, front.shifted(moved({}, d, lag[d]) - lag));
            if (longest_strip == 1)
              update_behind(front);
          }
        // A front holds too few of each block's cells to be worth a call.
        if (longest_strip > 1)
          update_behind(layer);
      }
    if (stage.cut != nullptr)
      stage.cut->end(stage);
  }

  /// Layer by layer: what the update will need, and a later strip's state. The stretches are
  /// columns of cache lines, which leave out the blocks' unused ghost cells.
  void LocalKernel::plan_strip_prefetch(const StripStage &strip, const Box &box)
  {
    long long n_packs = 0;
    for (int d = 0; d < physics.dimension(); ++d)
      n_packs += PrefetchPlan::packs_in({box.begin, moved(box.end, d, 1)});
    prefetch.begin(
      {1L * cells.size(1) * physics.n_components(), strip.blocks[0].result.component_stride},
      lines_in_row(cells) * strip.n_blocks * cells.size(2),
      n_packs);

    for (int k = 0; k < cells.size(2); ++k)
      for (int b = 0; b < strip.n_blocks; ++b)
        for (int x = 0; x < cells.size(0); x += PrefetchPlan::line)
          {
            const BlockStage &block = strip.blocks[b];
            const auto column = [&](const ConstView &array) {
              return array ? array({x, 0, k}) : nullptr;
            };
            prefetch.add({column(block.result),
                          block.weight < 1. ? column(block.start) : nullptr,
                          column(block.next_arrays[0])});
          }
  }

  void LocalKernel::deliver(const StripStage &strip,
                            const Box &box,
                            const std::array<ConstView, 3> &fluxes)
  {
    for (int b = box.begin[0] / cells.size(0); b * cells.size(0) < box.end[0]; ++b)
      {
        const BlockStage &stage = strip.blocks[b];
        const Index shift = {-b * cells.size(0), 0, 0};
        const Box part = intersection(cells, box.shifted(shift));
        const std::array<ConstView, 3> own = {
          fluxes[0].shifted(shift), fluxes[1].shifted(shift), fluxes[2].shifted(shift)};
        for (int d = 0; d < physics.dimension(); ++d)
          keep_side_fluxes(stage, d, {part.begin, moved(part.end, d, 1)}, own[d]);

        const auto update = [&](const Box &plain) {
          update_cells(stage, plain, own, sources.view);
        };
        stage.cut != nullptr ? stage.cut->plain_cells().for_each_box(part, update) : update(part);
      }
  }

  template <typename Visitor>
  void LocalKernel::for_each_run(const BlockStage &stage,
                                 const int d,
                                 const Box &box,
                                 const Visitor &visit) const
  {
    if (!has_light_gas)
      return visit(box, true);

    const auto follows_background = [&](const Index &cell) {
      for (int k = 1 - ghost_layers; k < ghost_layers; ++k)
        if (is_light(stage, moved(cell, d, k)))
          return false;
      return true;
    };
    for_each_row(box, [&](const Index &row) {
      for (int i = box.begin[0]; i < box.end[0];)
        {
          const int first = i;
          const bool follows = follows_background(moved(row, 0, first));
          do
            ++i;
          while (i < box.end[0] && follows_background(moved(row, 0, i)) == follows);
          visit(box_at(row).with_range(0, first, i), follows);
        }
    });
  }

  void LocalKernel::compute_fluxes(const BlockStage &stage,
                                   const int d,
                                   const Box &box,
                                   const Box &front)
  {
    const Box at_faces = intersection(front, box.grown(moved({}, d, 1)));
    if (at_faces.empty())
      return;
    const LocalPasses &passes = *physics.local_passes;
    const View upper = directions[d].upper_faces.view;
    const View corrections = directions[d].corrections.view;
    const View fluxes = directions[d].fluxes.view;
    const View lower = lower_faces.view.shifted({d == 0 ? -1 : 0, 0, 0});

    for_each_run(stage, d, at_faces, [&](const Box &run, const bool follows_background) {
      reconstruct({run,
                   d,
                   stage.widths[d],
                   *stage.ranges,
                   stage.state,
                   lower,
                   upper,
                   follows_background ? deviations.view() : View()});
    });
    if (looks_along_faces)
      passes.correct(
        {at_faces, d, stage.widths, stage.state, derived.view, corrections, fix_fluxes});

    const Box faces =
      at_faces.with_range(d, std::max(at_faces.begin[d], box.begin[d]), at_faces.end[d]);
    if (faces.empty())
      return;
    const FaceRows rows = {d, faces, upper.shifted(moved({}, d, 1)), lower, fluxes};
    if (deviations.view())
      add_background(stage, rows);
    adjust_faces(stage, rows);

    passes.fluxes({faces,
                   d,
                   stage.widths[d],
                   lower,
                   upper,
                   corrections,
                   fluxes,
                   fix_fluxes,
                   room.view,
                   prefetch.during(faces),
                   &stage});
    finish_fluxes(stage, rows);
  }

  /// So far each face is its cell's average plus the deviation's rise.
  void LocalKernel::add_background(const BlockStage &stage, const FaceRows &rows) const
  {
    const int n = physics.n_components();
    for (int side = 0; side < 2; ++side)
      {
        const Index to_face = moved({}, rows.direction, 1 - side);
        const View values = side == 0 ? rows.below : rows.above;
        const auto add = [&](const Box &run, const bool follows_background) {
          if (!follows_background)
            return;
          const Box faces = run.shifted(to_face);
          add_cells(values, -1., stage.background->cells.shifted(to_face), faces, n, values);
          add_cells(values, 1., stage.background->at_faces[rows.direction][side], faces, n, values);
        };
        for_each_run(stage, rows.direction, rows.faces.shifted(Index{} - to_face), add);
        replace_inadmissible(physics, values, rows.faces, stage.state.shifted(to_face));
      }
  }

  void LocalKernel::reconstruct(const FacePass &pass)
  {
    const LocalPasses &passes = *physics.local_passes;
    if (reconstructor.local_limiter)
      return passes.reconstruct(*reconstructor.local_limiter, pass);

    const WaveArrays arrays = {
      waves[0].view, waves[1].view, waves[2].view, waves[3].view, waves[4].view};
    passes.decompose(pass, arrays);
    reconstructor.find_rises(
      {pass.cells, pass.direction, physics.n_components(), pass.widths, arrays, physics.vectorize});
    passes.recompose(pass, arrays);
  }
} // namespace tercet::internal
