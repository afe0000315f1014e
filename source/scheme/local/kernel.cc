#include <tercet/base/sweep.h>
#include <tercet/scheme/cut_block.h>
#include <tercet/scheme/local/kernel.h>
#include <tercet/scheme/local/nonuniform_box.h>

namespace tercet::internal
{
  namespace
  {
    /// Enough to make a call worth its cost, and few enough to stay in cache. Most strips are
    /// shorter than the longest, and processors with wide packs have large caches.
    int rows_in_front(const int row_length, const int longest_strip, const bool is_scalar)
    {
      const int cells = (lanes<Pack> > 4     ? 1024
                         : longest_strip > 1 ? 512
                                             : 256) *
                        (is_scalar ? 4 : 1);
      int rows = 1;
      while (rows * row_length * longest_strip < cells)
        rows *= 2;
      return rows;
    }

    /// Writes the tracers' mass fractions.
    void find_fractions(const Physics &physics,
                        const ConstView &state,
                        const Box &cells,
                        const View &fractions)
    {
      const int n = physics.n_components();
      sweep(cells, physics.vectorize, [=, first = n - physics.info.n_tracers](auto number) {
        using Number = decltype(number);
        for_each_row(cells, [&](const Index &row) {
          const double *q = state(row);
          double *result = fractions(row);
          for (std::ptrdiff_t c = first, at = c * state.component_stride; c < n;
               ++c, at += state.component_stride)
            for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
              store<Number>(load<Number>(q + at + i) / load<Number>(q + i), result + at + i);
            });
        });
      });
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
    , reach(std::max(1, physics.terms.reach()))
  {
    const int dim = physics.dimension();
    const int n = physics.n_components();
    const int n_on_faces = physics.n_on_faces();
    if (dim > 1)
      rows_at_once = rows_in_front(cells.size(0), longest_strip, n == 1);
    const int rows = rows_at_once;

    const FieldCounts &fields = physics.terms.fields;
    if (looks_along_faces || physics.terms.reach() > 0)
      derived = make_cell_ring(physics.local_passes->n_derived() + physics.info.n_tracers, reach);
    wide_fields = make_cell_ring(fields.wide, 2);
    near_fields = make_cell_ring(fields.near, 1);
    lower_faces = make_ring(n_on_faces, rows, 1);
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
        directions[d].upper_faces = ring(n_on_faces, -1);
        directions[d].fluxes = longest_strip > 1 && d < 2
                                 ? make_ring(n_on_faces + fields.on_faces, 0, 1)
                                 : ring(n_on_faces + fields.on_faces, 0);
        directions[d].uniform_fluxes = make_ring(n_on_faces, 1, 1);
        if (looks_along_faces)
          directions[d].corrections = ring(n + 1, -1);
      }
    if (!reconstructor.local_limiter)
      for (Ring &ring : waves)
        ring = make_ring(n, rows, 1);
    if (physics.has_source())
      sources = make_ring(n, longest_strip > 1 ? 0 : rows, 1);
    if (has_background)
      deviations.emplace(physics, cells.grown(on_axes(dim, ghost_layers)));
  }

  LocalKernel::Ring LocalKernel::make_ring(const int n_components,
                                           const int rows,
                                           const int layers,
                                           const int first_x) const
  {
    // The rows are as long as the state's, and aligned at `first_x`.
    const int all_rows = cells.size(1) + 2 * reach;
    const bool wraps = rows > 0 && rows < all_rows;
    const Box box = {
      {-ghost_layers, -reach, 0},
      {longest_strip * cells.size(0) + ghost_layers, (wraps ? rows : all_rows) - reach, layers}};
    Ring ring = {CellArray(box, n_components), {}};
    ring.view = ring.array.view().shifted({first_x, 0, 0});
    ring.view.y_mask = wraps ? rows - 1 : -1;
    ring.view.z_mask = layers - 1;
    return ring;
  }

  LocalKernel::Ring LocalKernel::make_cell_ring(const int n_components, const int distance) const
  {
    if (n_components == 0)
      return {};
    const int depth = 4 * distance; // The power of two that holds 2 * distance + 1.
    return physics.dimension() == 3 ? make_ring(n_components, 0, depth)
                                    : make_ring(n_components, std::max(depth, 2 * rows_at_once), 1);
  }

  bool LocalKernel::keeps_uniform_states(const BlockStage &stage) const
  {
    return physics.vectorize && !stage.marks && stage.cut == nullptr &&
           stage.open_faces == nullptr && !deviations && physics.keeps_uniform_states();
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
    // Dry land stays as it is over any bed.
    const bool is_dry = physics.info.has_bed && *stage.state(sample) == 0.;
    const int n = is_dry ? physics.n_components() : physics.n_stored();
    const Box rest = nonuniform_box(stage.state, n, physics.dimension(), reach, box, sample);
    constexpr int pack = lanes<Pack>;
    return intersection(
      box, rest.with_range(0, rest.begin[0] / pack * pack, (rest.end[0] + pack - 1) / pack * pack));
  }

  void LocalKernel::find_uniform_fluxes(const BlockStage &stage, const Box &box)
  {
    for (int d = 0; d < physics.dimension(); ++d)
      {
        const View fluxes = directions[d].uniform_fluxes.view;
        if (physics.info.has_bed)
          physics.first_order_flux(stage.state, box.begin, d, stage.place, fluxes);
        else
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
        const int n = physics.n_components();
        for (int c = n - physics.info.n_tracers; c < n; ++c)
          fluxes(box.begin, c) =
            *fluxes(box.begin) * (stage.state(box.begin, c) / *stage.state(box.begin));
        for (int c = 0; c < physics.n_on_faces(); ++c)
          std::fill_n(&fluxes({}, c), longest_strip * cells.size(0) + 1, +fluxes(box.begin, c));
      }
  }

  void LocalKernel::sweep_front(const StripStage &strip, const Box &box)
  {
    const int dim = physics.dimension();
    BlockStage stage = strip.whole;
    stage.front = {box,
                   derived.view,
                   deviations ? deviations->view() : ConstView(),
                   wide_fields.view,
                   near_fields.view};
    if (deviations)
      deviations->find(stage);
    // A block's streams lead by the layers from its first to beyond its first front's stencils.
    longest_strip == 1 ? plan_prefetch(stage, 2 * ghost_layers + 1 + (dim == 2 ? rows_at_once : 0))
                       : plan_strip_prefetch(strip, box);
    if (stage.cut != nullptr)
      stage.cut->begin(stage);

    const Box widest = box.grown(on_axes(dim, reach));
    const Box around = box.grown(on_axes(dim, 1));
    const Index lead = moved(on_axes(dim, reach - 1), 0, 1 - reach);
    const Index lag = moved(on_axes(dim, 1), 0, -1);
    const std::array<ConstView, 3> fluxes = {
      directions[0].fluxes.view, directions[1].fluxes.view, directions[2].fluxes.view};
    const auto behind = [&](const Box &ahead) {
      return intersection(box, ahead.shifted(Index{} - lead - lag));
    };
    const auto finish = [&](const Box &done) { finish_terms(stage, done, fluxes, sources.view); };
    const bool has_terms = sources.view || !physics.terms.empty();

    for (int k = widest.begin[2]; k < widest.end[2]; ++k)
      {
        const Box layer = widest.with_range(2, k, k + 1);
        for (int j = widest.begin[1]; j < widest.end[1]; j += rows_at_once)
          {
            const Box ahead = intersection(layer, layer.with_range(1, j, j + rows_at_once));
            const Box front = intersection(around, ahead.shifted(Index{} - lead));
            derive(stage, ahead, front);
            for (int d = 0; d < dim; ++d)
              compute_fluxes(stage, d, box, front.shifted(moved({}, d, lag[d]) - lag));

            const Box done = behind(ahead);
            if (has_terms && !done.empty())
              stage.cut != nullptr ? stage.cut->plain_cells().for_each_box(done, finish)
                                   : finish(done);
            if (longest_strip == 1)
              deliver(strip, done, fluxes);
          }
        // A front holds too few of each block's cells to be worth a call.
        if (longest_strip > 1)
          deliver(strip, behind(layer), fluxes);
      }
    if (stage.cut != nullptr)
      stage.cut->end(stage);
  }

  void LocalKernel::derive(const BlockStage &stage, const Box &ahead, const Box &front) const
  {
    if (derived.view)
      physics.local_passes->derive(stage.state, ahead, derived.view);
    if (physics.info.n_tracers > 0)
      find_fractions(physics, stage.state, ahead, derived.view);
    if (reach > 1)
      for (const auto &term : physics.terms)
        term->derive(stage, ahead, front);
  }

  /// Layer by layer: what the update will need, and a later strip's state. The stretches are
  /// columns of cache lines, which leave out the blocks' unused ghost cells.
  void LocalKernel::plan_strip_prefetch(const StripStage &strip, const Box &box)
  {
    long long n_packs = 0;
    for (int d = 0; d < physics.dimension(); ++d)
      n_packs += PrefetchPlan::packs_in({box.begin, moved(box.end, d, 1)});
    prefetch.begin(
      {1L * cells.size(1) * physics.n_stored(), strip.blocks[0].result.component_stride},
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
    if (box.empty())
      return;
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
          update_cells(stage, plain, own, sources.view.shifted(shift));
        };
        stage.cut != nullptr ? stage.cut->plain_cells().for_each_box(part, update) : update(part);
      }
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

    const auto reconstruct_run = [&](const Box &run, const bool follows_background) {
      reconstruct({run,
                   d,
                   stage.widths[d],
                   *stage.ranges,
                   stage.state,
                   lower,
                   upper,
                   follows_background ? stage.front.deviations : ConstView()});
    };
    deviations ? deviations->for_each_run(stage, d, at_faces, reconstruct_run)
               : reconstruct_run(at_faces, false);
    if (looks_along_faces)
      passes.correct(
        {at_faces, d, stage.widths, stage.state, derived.view, corrections, fix_fluxes});

    const Box faces =
      at_faces.with_range(d, std::max(at_faces.begin[d], box.begin[d]), at_faces.end[d]);
    if (faces.empty())
      return;
    const FaceRows rows = {d, faces, upper.shifted(moved({}, d, 1)), lower, fluxes};
    if (deviations)
      deviations->add_background(stage, rows);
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
