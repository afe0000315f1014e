#include <tercet/base/sweep.h>
#include <tercet/scheme/block_kernel.h>
#include <tercet/scheme/cut_block.h>
#include <tercet/scheme/extremes.h>
#include <tercet/scheme/open_faces.h>

#include <utility>

namespace tercet::internal
{
  namespace
  {
    /// While the background is being recorded, the values are its own.
    void subtract(const SharedCells &own,
                  const View &record,
                  const Box &box,
                  const int n_components,
                  const View &values)
    {
      if (!record)
        return own.subtract_from(values, box, n_components);
      copy_cells(values, box, n_components, record);
      fill_cells(0., box, n_components, values);
    }
  } // namespace

  BlockKernel::BlockKernel(const Physics &physics, const Index &block_cells, const bool order_fix)
    : physics(physics)
    , cells(box_of(block_cells))
    , order_fix(order_fix)
    , fix_fluxes(order_fix && !physics.flux.is_linear && physics.dimension() > 1)
  {
    prefetch.reserve(2);
  }

  Box BlockKernel::side_faces(const Index &block_cells, const int side)
  {
    const int face = side % 2 * block_cells[side / 2];
    return box_of(block_cells).with_range(side / 2, face, face + 1);
  }

  void BlockKernel::plan_prefetch(const BlockStage &stage, const int lead)
  {
    const ConstView &state = stage.state;
    const int axis = physics.dimension() - 1;
    const std::ptrdiff_t layer = axis == 2 ? state.z_stride : state.y_stride;
    const std::ptrdiff_t length =
      axis == 0 ? layer : layer * (cells.end[axis] - 2 * state.first[axis]);
    constexpr int line = PrefetchPlan::line;
    prefetch.begin(
      {(length + line - 1) / line}, 1, packs_in_block, std::min(length, layer * lead) / line);
    prefetch.add({state.data, stage.start.data, stage.result.data});
    if (const std::array<ConstView, 3> &next = stage.next_arrays; next[0])
      prefetch.add({next[0].data, next[1].data, next[2].data});
  }

  void BlockKernel::adjust_faces(const BlockStage &stage, const FaceRows &rows) const
  {
    for (const auto &term : physics.terms)
      term->adjust_faces(stage, rows);
  }

  void BlockKernel::finish_fluxes(const BlockStage &stage, const FaceRows &rows) const
  {
    const int d = rows.direction;
    const Box &faces = rows.faces;
    const View &fluxes = rows.fluxes;
    if (stage.marks)
      for_each_index(faces, [&](const Index &face) {
        if (is_first_order(stage, face, d))
          physics.first_order_flux(stage.first_order_state, face, d, stage.place, fluxes);
      });
    if (stage.open_faces != nullptr)
      stage.open_faces->set_fluxes(stage, rows);

    bool keeps_marked = stage.cut != nullptr && stage.marks;
    for (const auto &term : physics.terms)
      {
        if (term->reach > 1 && std::exchange(keeps_marked, false))
          stage.cut->keep_marked_fluxes(stage, rows);
        term->add_fluxes(stage, rows);
      }
    if (keeps_marked)
      stage.cut->keep_marked_fluxes(stage, rows);
    if (stage.cut != nullptr)
      stage.cut->replace_fluxes(stage, rows);
    if (const BlockBackground *background = stage.background)
      subtract(background->fluxes[d],
               background->record != nullptr ? background->record->fluxes[d] : View(),
               faces,
               physics.n_components(),
               fluxes);
    if (stage.cut != nullptr)
      stage.cut->keep_fluxes(rows);
  }

  void BlockKernel::keep_side_fluxes(const BlockStage &stage,
                                     const int d,
                                     const Box &faces,
                                     const ConstView &fluxes) const
  {
    for (const int side : {2 * d, 2 * d + 1})
      if (stage.side_fluxes[side])
        copy_cells(fluxes,
                   intersection(faces, side_faces(cells.end, side)),
                   physics.n_on_faces(),
                   stage.side_fluxes[side]);
  }

  void BlockKernel::update_cells(const BlockStage &stage,
                                 const Box &box,
                                 const std::array<ConstView, 3> &fluxes,
                                 const ConstView sources) const
  {
    if (box.empty())
      return;
    const bool admissible = physics.update({box,
                                            inverse_widths(stage.widths),
                                            fluxes,
                                            sources,
                                            stage.state,
                                            stage.start,
                                            stage.result,
                                            stage.dt,
                                            stage.weight,
                                            stage.place.ground});
    if (stage.findings != nullptr)
      take_in(stage, box, admissible, *stage.findings);
  }

  void BlockKernel::finish_terms(const BlockStage &stage,
                                 const Box &box,
                                 const std::array<ConstView, 3> &fluxes,
                                 const View sources) const
  {
    if (box.empty())
      return;
    if (stage.term_rates != nullptr)
      for (const auto &term : physics.terms)
        term->raise_stage_rates(stage, box, fluxes, *stage.term_rates);
    if (!sources)
      return;

    if (physics.has_own_source)
      physics.sources(stage.state, box, stage.widths, order_fix, sources);
    else
      fill_cells(0., box, physics.n_components(), sources);

    for (const auto &term : physics.terms)
      term->add_sources(stage, box, fluxes, sources);
    // A background has no tracers, and so keeps none from their sources.
    if (const BlockBackground *background = stage.background)
      subtract(background->sources,
               background->record != nullptr ? background->record->sources : View(),
               box,
               physics.n_components() - physics.info.n_tracers,
               sources);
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
    Place at_end = stage.place;
    at_end.time = stage.end_time;
    if (stage.wants_rate && findings.admissible)
      findings.rate = std::max(
        findings.rate, physics.largest_rate(stage.result, box, rate_widths(stage.widths), at_end));
    // The cells of a solid would pass off their filler as an extreme.
    if (findings.extremes != nullptr && stage.cut == nullptr)
      include_extremes(physics, stage.result, box, findings.extremes);
  }
} // namespace tercet::internal
