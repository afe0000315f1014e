#include <tercet/scheme/block_kernel.h>
#include <tercet/scheme/sweep.h>

namespace tercet::internal
{
  namespace
  {
    long long packs_in(const Box &box)
    {
      return box.empty()
               ? 0
               : box.count() / box.size(0) * ((box.size(0) + lanes<Pack> - 1) / lanes<Pack>);
    }
  } // namespace

  BlockKernel::BlockKernel(const Physics &physics, const Index &block_cells, const bool order_fix)
    : physics(physics)
    , cells(box_of(block_cells))
    , order_fix(order_fix)
    , fix_fluxes(order_fix && !physics.flux_is_linear && physics.dimension() > 1)
  {}

  Box BlockKernel::side_faces(const Index &block_cells, const int side)
  {
    const int face = side % 2 * block_cells[side / 2];
    return box_of(block_cells).with_range(side / 2, face, face + 1);
  }

  void BlockKernel::expect_faces(const Box &faces)
  {
    packs_in_block += packs_in(faces);
  }

  Prefetch BlockKernel::prefetch_during(const BlockStage &stage, const Box &faces, const int lead)
  {
    const ConstView &state = stage.state;
    const int axis = physics.dimension() - 1;
    const std::ptrdiff_t layer = axis == 2 ? state.z_stride : state.y_stride;
    const std::ptrdiff_t length =
      axis == 0 ? layer : layer * (cells.end[axis] - 2 * state.first[axis]);
    const double per_pack = static_cast<double>(length) / static_cast<double>(packs_in_block);
    const std::ptrdiff_t place =
      std::min(length, layer * lead) +
      static_cast<std::ptrdiff_t>(per_pack * static_cast<double>(packs_done));
    packs_done += packs_in(faces);
    if (packs_done >= packs_in_block)
      packs_done = 0;

    const std::array<const double *, 3> own = {state.data, stage.start.data, stage.result.data};
    Prefetch prefetch;
    for (int i = 0; i < 3; ++i)
      {
        const double *data = place < length ? own[i] : stage.next_arrays[i].data;
        prefetch.streams[i] = reinterpret_cast<const char *>(data != nullptr ? data : state.data);
      }
    prefetch.offset = 8 * (place < length ? place : place - length);
    prefetch.step = static_cast<std::ptrdiff_t>(8. * per_pack);
    return prefetch;
  }

  void BlockKernel::finish_fluxes(const BlockStage &stage,
                                  const int d,
                                  const Box &faces,
                                  const View fluxes) const
  {
    if (stage.marks)
      for_each_index(faces, [&](const Index &face) {
        if (*stage.marks(face) > 0. || *stage.marks(moved(face, d, -1)) > 0.)
          physics.first_order_flux(stage.first_order_state, face, d, fluxes);
      });
    for (const int side : {2 * d, 2 * d + 1})
      if (stage.side_fluxes[side])
        copy_cells(fluxes,
                   intersection(faces, side_faces(cells.end, side)),
                   physics.n_components(),
                   stage.side_fluxes[side]);
  }

  void BlockKernel::update_cells(const BlockStage &stage,
                                 const Box &box,
                                 const std::array<ConstView, 3> &fluxes,
                                 const View sources) const
  {
    if (box.empty())
      return;
    if (physics.has_source)
      physics.sources(stage.state, box, stage.widths, order_fix, sources);
    const bool admissible = physics.update({box,
                                            inverse_widths(stage.widths),
                                            fluxes,
                                            sources,
                                            stage.state,
                                            stage.start,
                                            stage.result,
                                            stage.dt,
                                            stage.weight});
    if (stage.findings != nullptr)
      take_in(stage, box, admissible, *stage.findings);
  }

  void BlockKernel::inspect(const BlockStage &stage, const Box &box, Findings &findings) const
  {
    take_in(stage, box, physics.admissible(stage.result, box), findings);
  }

  void BlockKernel::take_in(const BlockStage &stage,
                            const Box &box,
                            const bool admissible,
                            Findings &findings) const
  {
    findings.admissible = findings.admissible && admissible;
    if (stage.wants_rate && findings.admissible)
      findings.rate = std::max(
        findings.rate, physics.largest_rate(stage.result, box, inverse_widths(stage.widths)));
  }
} // namespace tercet::internal
