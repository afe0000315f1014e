#include <tercet/scheme/paper/flux_average.h>
#include <tercet/scheme/paper/kernel.h>

namespace tercet::internal
{
  namespace
  {
    constexpr int paper_ghost_layers = 2;

    /// A ring holds the layers in work and the two before them. Small layers are taken more at a
    /// time.
    int ring_layers(const Box &cells, const int dimension)
    {
      const long long layer = cells.count() / cells.size(dimension - 1);
      return layer <= 64 ? 16 : layer <= 128 ? 8 : 4;
    }
  } // namespace

  PaperKernel::PaperKernel(const Physics &physics,
                           const Reconstructor &reconstructor,
                           const Index &block_cells,
                           const bool order_fix,
                           std::vector<double> alpha)
    : BlockKernel(physics, block_cells, order_fix)
    , reconstructor(reconstructor)
    , alpha(std::move(alpha))
    , sweep_axis(physics.dimension() - 1)
    , directions(physics.dimension())
  {
    const int dim = physics.dimension();
    const int n = physics.n_components();
    const Box with_ghosts = cells.grown(on_axes(dim, paper_ghost_layers));
    const int ring = ring_layers(cells, dim);
    layers_at_once = dim == 1 ? with_ghosts.size(0) + 2 : ring - 2;
    const auto scratch = [&](const Box &box, const int n_components) {
      const Box full_rows = box.with_range(0, box.begin[0], box.begin[0] + with_ghosts.size(0));
      return CellArray::ring(full_rows, n_components, sweep_axis, ring);
    };

    for (int d = 0; d < dim; ++d)
      {
        Direction &direction = directions[d];
        Index along_face = on_axes(dim, fix_fluxes ? 1 : 0);
        along_face[d] = 0;
        direction.faces = cells.with_range(d, 0, block_cells[d] + 1);
        direction.centre_faces = direction.faces.grown(along_face);
        direction.reconstructed_cells = cells.grown(moved(along_face + along_face, d, 1));
        direction.lower_faces = scratch(direction.reconstructed_cells, n);
        direction.upper_faces = scratch(direction.reconstructed_cells, n);
        direction.fluxes = scratch(direction.faces, n);
        expect_faces(direction.centre_faces);
        if (fix_fluxes)
          direction.centre_fluxes = scratch(direction.centre_faces, n);
      }
    if (physics.flux.has_sensor)
      sensor = scratch(with_ghosts, 1);
    if (physics.has_source())
      sources = scratch(cells, n);
  }

  Box PaperKernel::layers(const Box &box, const int front, const int lag) const
  {
    return intersection(box, box.with_range(sweep_axis, front - lag, front - lag + layers_at_once));
  }

  void PaperKernel::run(const BlockStage &stage)
  {
    const Box with_ghosts = cells.grown(on_axes(physics.dimension(), paper_ghost_layers));
    plan_prefetch(stage, layers_at_once + 2);

    std::array<double, 2> last_range = {HUGE_VAL, 0.};
    for (int front = -paper_ghost_layers; front < with_ghosts.end[sweep_axis];
         front += layers_at_once)
      {
        if (physics.flux.has_sensor)
          {
            // Fluxes read the sensor in these layers and in the two before them.
            const auto range =
              physics.sense_shocks(stage.state, layers(with_ghosts, front, 0), sensor.view());
            may_hold_shock =
              std::max(range[1], last_range[1]) > shock_ratio * std::min(range[0], last_range[0]);
            last_range = range;
          }
        std::array<ConstView, 3> fluxes;
        for (int d = 0; d < physics.dimension(); ++d)
          {
            compute_fluxes(stage, d, front);
            fluxes[d] = directions[d].fluxes.view();
          }
        const Box done = layers(cells, front, 2);
        finish_terms(stage, done, fluxes, sources.view());
        update_cells(stage, done, fluxes, sources.view());
      }
  }

  void PaperKernel::compute_fluxes(const BlockStage &stage, const int d, const int front)
  {
    Direction &scratch = directions[d];
    const View lower = scratch.lower_faces.view();
    const View upper = scratch.upper_faces.view();
    const View fluxes = scratch.fluxes.view();
    const int n = physics.n_components();

    const Box reconstructed = layers(scratch.reconstructed_cells, front, 0);
    reconstructor.reconstruct({reconstructed,
                               d,
                               n,
                               stage.widths[d],
                               alpha.data(),
                               stage.state,
                               lower,
                               upper,
                               physics.vectorize});

    const Box both_sides =
      reconstructed.with_range(d, std::max(reconstructed.begin[d], 0), reconstructed.end[d]);
    if (!both_sides.empty())
      adjust_faces(stage, {d, both_sides, upper.shifted(moved({}, d, 1)), lower, {}});

    const View centre_fluxes = fix_fluxes ? scratch.centre_fluxes.view() : fluxes;
    const Box centres = layers(scratch.centre_faces, front, 1);
    physics.centre_fluxes({centres,
                           d,
                           stage.widths,
                           stage.state,
                           lower,
                           upper,
                           may_hold_shock ? sensor.view() : View(),
                           centre_fluxes,
                           fix_fluxes,
                           prefetch.during(centres),
                           &stage});

    // Only averaging a flux across the layers needs the layer ahead.
    const Box faces = layers(scratch.faces, front, fix_fluxes && d != sweep_axis ? 2 : 1);
    if (fix_fluxes)
      average_fluxes(physics, centre_fluxes, faces, d, stage.widths, fluxes);
    finish_fluxes(stage, {d, faces, upper.shifted(moved({}, d, 1)), lower, fluxes});
    keep_side_fluxes(stage, d, faces, fluxes);
  }
} // namespace tercet::internal
