#include <tercet/operator/open_sides.h>
#include <tercet/problem/sides.h>
#include <tercet/scheme/block_kernel.h>
#include <tercet/scheme/carrying_flux.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Gives the tracers a mass flux, at the fractions of a conserved state.
    void carry_tracers(const Physics &physics,
                       const double mass_flux,
                       const double *state,
                       const View &flux)
    {
      for (int c = physics.n_components() - physics.info.n_tracers; c < physics.n_components(); ++c)
        flux({}, c) = mass_flux * (state[c] / state[0]);
    }

    /// A view of the same values in which `index` is the cell 0.
    template <typename Value>
    BasicView<Value> centred(const BasicView<Value> &view, const Index &index)
    {
      return {view(index), {}, view.component_stride};
    }
  } // namespace

  OpenSides::OpenSides(const Problem &problem, const GhostFiller &ghosts, SideMemory *memory)
    : problem(problem)
    , relaxation(problem)
    , ghosts(ghosts)
    , memory(memory != nullptr && memory->is_on() ? memory : nullptr)
    , blocks(problem.physics.side_rule ? problem.mesh.n_blocks() : 0)
  {
    const BlockMesh &mesh = problem.mesh;
    for (std::size_t b = 0; b < blocks.size(); ++b)
      for (int side = 0; side < 2 * mesh.dimension() && !blocks[b]; ++side)
        if (touches_side(mesh, mesh.block(b), side))
          blocks[b] = std::make_unique<Block>(*this, b);
  }

  OpenFaces *OpenSides::of_block(const int b)
  {
    for (int side = 0; side < 2 * problem.mesh.dimension() && !blocks.empty() && blocks[b]; ++side)
      if (ghosts.has_openings(b, side))
        return blocks[b].get();
    return nullptr;
  }

  void OpenSides::end_step(const double time, const double dt)
  {
    for (const std::unique_ptr<Block> &block : blocks)
      if (block && memory != nullptr)
        block->end_step(time, dt);
  }

  OpenSides::Block::Block(const OpenSides &sides, const int number)
    : sides(sides)
    , number(number)
  {
    const BlockMesh &mesh = sides.problem.mesh;
    for (int side = 0; side < 2 * mesh.dimension() && sides.memory != nullptr; ++side)
      if (touches_side(mesh, mesh.block(number), side))
        {
          const Box faces = BlockKernel::side_faces(mesh.cells().end, side);
          latest[side] = CellArray(faces, SideMemory::n_values);
          fill_cells(NAN, faces, SideMemory::n_values, latest[side].view());
        }
  }

  template <typename Visitor>
  void OpenSides::Block::for_each_opening(const int direction,
                                          const Box &faces,
                                          const Visitor &visit) const
  {
    const Index &cells = sides.problem.mesh.cells().end;
    for (const int side : {2 * direction, 2 * direction + 1})
      if (sides.ghosts.has_openings(number, side))
        for_each_index(
          intersection(faces, BlockKernel::side_faces(cells, side)), [&](const Index &face) {
            if (const auto opening = sides.ghosts.opening(number, side, face); opening.given)
              visit(face, opening);
          });
  }

  void OpenSides::Block::set_fluxes(const BlockStage &stage, const FaceRows &rows)
  {
    const int d = rows.direction;
    for_each_opening(d, rows.faces, [&](const Index &face, SideRule::Opening opening) {
      const int upper = opening.side % 2;
      opening.is_first_order = is_first_order(stage, face, d);
      const ConstView inside = opening.is_first_order
                                 ? centred(stage.state, moved(face, d, -upper))
                                 : centred<const double>(upper ? rows.below : rows.above, face);
      set_gas_flux(stage, opening, face, inside, centred(rows.fluxes, face));
    });
  }

  void OpenSides::Block::let_tracers_in(const BlockStage &stage, const FaceRows &rows) const
  {
    for_each_opening(
      rows.direction, rows.faces, [&](const Index &face, const SideRule::Opening &opening) {
        const double carrier = carrying_flux(stage, face, rows.direction, *rows.fluxes(face));
        if (outward_sign(opening.side) * carrier < 0.)
          carry_tracers(sides.problem.physics, carrier, opening.given, centred(rows.fluxes, face));
      });
  }

  void OpenSides::Block::set_flux(const BlockStage &stage,
                                  const int side,
                                  const Index &face,
                                  const double *inside,
                                  const View fluxes)
  {
    for_each_opening(side / 2, box_at(face), [&](const Index &, const SideRule::Opening &opening) {
      const View flux = centred(fluxes, face);
      set_gas_flux(stage, opening, face, dense_view(inside, box_at({})), flux);
      const double carrier = carrying_flux(stage, face, side / 2, *flux.data);
      const bool enters = outward_sign(side) * carrier < 0.;
      carry_tracers(sides.problem.physics, carrier, enters ? opening.given : inside, flux);
    });
  }

  void OpenSides::Block::set_gas_flux(const BlockStage &stage,
                                      SideRule::Opening opening,
                                      const Index &face,
                                      const ConstView &inside,
                                      const View &fluxes)
  {
    const SideRule &rule = *sides.problem.physics.side_rule;
    const int side = opening.side;
    SideRule::Sound mean = {};
    if (sides.memory != nullptr && holds_values(opening.kind))
      {
        if (stage.background != nullptr)
          {
            const SharedCells &steady = stage.background->at_faces[side / 2][1 - side % 2];
            std::array<double, 5> gas = {};
            for (int c = 0; c < sides.problem.mesh.dimension() + 2; ++c)
              gas[c] = steady(face, c);
            mean = rule.sound_of(side, gas.data(), 1);
          }

        // An inlet's mean is of the velocity less the given one. So a quick change of the given
        // velocity acts as at a prescribed side, and cannot overshoot where the gas has room to
        // spread.
        if (opening.kind == BoundaryKind::inlet)
          mean[0] = rule.sound_of(side, opening.given, 1)[0];

        // A face without a memory takes its first one from the first stage.
        const ConstView remembered =
          centred(sides.memory->of_block(number), ghost_beyond(face, side));
        const View last_seen = centred(latest[side].view(), face);
        const bool is_new = std::isnan(*remembered.data);
        SideRule::Sound sound = rule.sound_of(side, inside.data, inside.component_stride);
        if (is_new)
          sound = sides.relaxation.first_mean(opening, sound, stage.place.time);
        for (int k = 0; k < SideMemory::n_values; ++k)
          {
            if (!is_new || std::isnan(last_seen({}, k)))
              last_seen({}, k) = sound[k] - mean[k];
            mean[k] += is_new ? last_seen({}, k) : remembered({}, k);
          }
        opening.mean = mean[1] > 0. ? &mean : nullptr;
      }
    rule.open_flux(
      opening, inside.data, inside.component_stride, fluxes.data, fluxes.component_stride);
  }

  void OpenSides::Block::end_step(const double time, const double dt)
  {
    const View means = sides.memory->of_block(number);
    for (int side = 0; side < 2 * sides.problem.mesh.dimension(); ++side)
      if (const View last_seen = latest[side].view())
        for_each_index(
          BlockKernel::side_faces(sides.problem.mesh.cells().end, side), [&](const Index &face) {
            // The latest values of a closed face are NaN, so its mean starts anew when it opens.
            const bool was_open = !std::isnan(last_seen(face, 0));
            const SideRule::Opening opening = was_open && sides.ghosts.has_openings(number, side)
                                                ? sides.ghosts.opening(number, side, face)
                                                : SideRule::Opening{};
            const double share =
              opening.given != nullptr ? sides.relaxation.share(opening, time, dt) : 0.;
            for (int k = 0; k < SideMemory::n_values; ++k)
              {
                double &mean = means(ghost_beyond(face, side), k);
                mean = std::isnan(mean) ? last_seen(face, k)
                                        : mean + share * (last_seen(face, k) - mean);
                last_seen(face, k) = NAN;
              }
          });
  }
} // namespace tercet::internal
