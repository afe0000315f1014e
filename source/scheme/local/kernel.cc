#include <tercet/scheme/cut_block.h>
#include <tercet/scheme/local/kernel.h>

namespace tercet::internal
{
  namespace
  {
    /// Enough to make a call worth its cost, and few enough to stay in cache.
    int rows_in_front(const int row_length)
    {
      constexpr int cells = 256;
      int rows = 1;
      while (rows * row_length < cells)
        rows *= 2;
      return rows;
    }

    /// Whether all of `box` has the state of cell 0.
    bool equals_first_cell(const ConstView &state, const Box &box, const int n_components)
    {
      for (int k = box.begin[2]; k < box.end[2]; ++k)
        for (int j = box.begin[1]; j < box.end[1]; ++j)
          for (int c = 0; c < n_components; ++c)
            {
              const double first = state({}, c);
              const double *row = &state({0, j, k}, c);
              int differences = 0;
              for (int i = box.begin[0]; i < box.end[0]; ++i)
                differences += row[i] != first ? 1 : 0;
              if (differences > 0)
                return false;
            }
      return true;
    }
  } // namespace

  LocalKernel::LocalKernel(const Physics &physics,
                           const Reconstructor &reconstructor,
                           const Index &block_cells,
                           const bool order_fix,
                           const int ghost_layers,
                           const bool has_background)
    : BlockKernel(physics, block_cells, order_fix)
    , reconstructor(reconstructor)
    , ghost_layers(ghost_layers)
    , looks_along_faces(fix_fluxes || physics.has_sensor)
  {
    const int dim = physics.dimension();
    const int n = physics.n_components();
    if (dim > 1)
      rows_at_once = rows_in_front(cells.size(0));
    const int rows = rows_at_once;

    if (const int n_derived = physics.local_passes->n_derived(); n_derived > 0 && looks_along_faces)
      derived =
        dim == 3 ? make_ring(n_derived, 0, 4) : make_ring(n_derived, std::max(4, 2 * rows), 1);
    lower_faces = make_ring(n, rows, 1);
    room = make_ring(6, 1, 1);
    no_fluxes = make_ring(n, 1, 1);
    for (int d = 0; d < dim; ++d)
      {
        const auto ring = [&](const int n_components, const int first_x) {
          return d == 2
                   ? make_ring(n_components, 0, 2)
                   : make_ring(n_components, d == 0 ? rows : 2 * rows, 1, d == 0 ? first_x : 0);
        };
        expect_faces(cells.with_range(d, 0, cells.end[d] + 1));
        directions[d].upper_faces = ring(n, -1);
        directions[d].fluxes = ring(n, 0);
        if (looks_along_faces)
          directions[d].corrections = ring(n + 1, -1);
      }
    if (!reconstructor.local_limiter)
      for (Ring &ring : waves)
        ring = make_ring(n, rows, 1);
    if (physics.has_source)
      sources = make_ring(n, rows, 1);
    if (has_background)
      deviations = CellArray(cells.grown(on_axes(dim, ghost_layers)), n);
  }

  LocalKernel::Ring LocalKernel::make_ring(const int n_components,
                                           const int rows,
                                           const int layers,
                                           const int first_x) const
  {
    // The rows are as long as the block's, and aligned at `first_x`.
    const int all_rows = cells.size(1) + 2;
    const bool wraps = rows > 0 && rows < all_rows;
    const Box box = {{-ghost_layers, -1, 0},
                     {cells.size(0) + ghost_layers, (wraps ? rows : all_rows) - 1, layers}};
    Ring ring = {CellArray(box, n_components), {}};
    ring.view = ring.array.view().shifted({first_x, 0, 0});
    ring.view.y_mask = wraps ? rows - 1 : -1;
    ring.view.z_mask = layers - 1;
    return ring;
  }

  bool LocalKernel::fluxes_cancel(const BlockStage &stage) const
  {
    const auto is_kept = [](const View &fluxes) { return static_cast<bool>(fluxes); };
    if (stage.marks || stage.cut != nullptr || physics.has_source || physics.flux_varies_in_space ||
        deviations.view() ||
        std::any_of(stage.side_fluxes.begin(), stage.side_fluxes.end(), is_kept))
      return false;
    const int n = physics.n_components();
    if (!physics.terms.empty())
      return false; // Their stencils may reach further into the corners.
    const Index one = on_axes(physics.dimension(), 1);
    const Box near = cells.grown(one);
    bool is_uniform = equals_first_cell(stage.state, near, n);
    for (int d = 0; d < physics.dimension(); ++d)
      for (const int first : {-ghost_layers, cells.end[d] + 1})
        is_uniform =
          is_uniform &&
          equals_first_cell(stage.state, near.with_range(d, first, first + ghost_layers - 1), n);
    return is_uniform;
  }

  void LocalKernel::run(const BlockStage &stage)
  {
    if (fluxes_cancel(stage))
      return update_cells(stage, cells, {no_fluxes.view, no_fluxes.view, no_fluxes.view}, {});

    const int dim = physics.dimension();
    if (deviations.view())
      add_cells(stage.state,
                -1.,
                stage.background->cells,
                cells.grown(on_axes(dim, ghost_layers)),
                physics.n_components(),
                deviations.view());
    begin_block(stage);

    const Box reach = cells.grown(on_axes(dim, 1));
    const Index lag = moved(on_axes(dim, 1), 0, -1);
    const std::array<ConstView, 3> fluxes = {
      directions[0].fluxes.view, directions[1].fluxes.view, directions[2].fluxes.view};

    for (int k = reach.begin[2]; k < reach.end[2]; ++k)
      for (int j = reach.begin[1]; j < reach.end[1]; j += rows_at_once)
        {
          const Box front =
            intersection(reach, reach.with_range(1, j, j + rows_at_once).with_range(2, k, k + 1));
          if (derived.view)
            physics.local_passes->derive(stage.state, front, derived.view);
          for (int d = 0; d < dim; ++d)
            compute_fluxes(stage, d, front.shifted(moved({}, d, lag[d]) - lag));

          const Box done = intersection(cells, front.shifted(Index{} - lag));
          const auto update = [&](const Box &box) {
            update_cells(stage, box, fluxes, sources.view);
          };
          stage.cut != nullptr ? stage.cut->plain_cells().for_each_box(done, update) : update(done);
        }
    if (stage.cut != nullptr)
      stage.cut->end(stage);
  }

  void LocalKernel::compute_fluxes(const BlockStage &stage, const int d, const Box &front)
  {
    const Box at_faces = intersection(front, cells.grown(moved({}, d, 1)));
    if (at_faces.empty())
      return;
    const LocalPasses &passes = *physics.local_passes;
    const View upper = directions[d].upper_faces.view;
    const View corrections = directions[d].corrections.view;
    const View fluxes = directions[d].fluxes.view;
    const View lower = lower_faces.view.shifted({d == 0 ? -1 : 0, 0, 0});

    reconstruct(
      {at_faces, d, stage.widths[d], *stage.ranges, stage.state, lower, upper, deviations.view()});
    if (looks_along_faces)
      passes.correct(
        {at_faces, d, stage.widths, stage.state, derived.view, corrections, fix_fluxes});

    const Box faces = at_faces.with_range(d, std::max(at_faces.begin[d], 0), at_faces.end[d]);
    if (faces.empty())
      return;
    const FaceRows rows = {d, faces, upper.shifted(moved({}, d, 1)), lower, fluxes};
    if (deviations.view())
      add_background(stage, rows);
    adjust_faces(stage, rows);

    // The streams lead by the layers from a block's first to beyond its first stencil.
    passes.fluxes({faces,
                   d,
                   stage.widths[d],
                   lower,
                   upper,
                   corrections,
                   fluxes,
                   fix_fluxes,
                   room.view,
                   prefetch_during(stage, faces, 2 * ghost_layers + 1),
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
        add_cells(values, -1., stage.background->cells.shifted(to_face), rows.faces, n, values);
        add_cells(
          values, 1., stage.background->at_faces[rows.direction][side], rows.faces, n, values);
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
