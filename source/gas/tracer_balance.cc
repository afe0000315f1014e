#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/carrying_flux.h>
#include <tercet/scheme/term_pass.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// Balances what the groups' fluxes have beyond a base. That is the upwind cell's fraction of
    /// the mass flux; or, after diffusion, the fluxes before it.
    class TracerBalance : public Term
    {
    public:
      /// Those are kept so many components further on, unless that is 0.
      TracerBalance(const Physics &physics, const bool follows_diffusion, const int shift_to_kept)
        : physics(physics)
        , follows_diffusion(follows_diffusion)
        , shift_to_kept(shift_to_kept)
      {
        keeps_uniform_states = true;
        reach = 1;
      }

      void add_fluxes(const BlockStage &stage, const FaceRows &rows) override
      {
        sweep(rows.faces, physics.vectorize, [&](auto number) {
          for_each_row(rows.faces, [&](const Index &row) {
            for (const TracerGroup &group : physics.tracer_groups)
              balance_row<decltype(number)>(group, stage, rows, row);
          });
        });
        const View tracers =
          component_of(rows.fluxes, physics.n_components() - physics.info.n_tracers);
        if (shift_to_kept > 0 && !follows_diffusion)
          copy_cells(
            tracers, rows.faces, physics.info.n_tracers, component_of(tracers, shift_to_kept));
      }

    private:
      template <typename Number>
      void balance_row(const TracerGroup &group,
                       const BlockStage &stage,
                       const FaceRows &rows,
                       const Index &row) const
      {
        const std::ptrdiff_t stride = rows.fluxes.component_stride;
        const std::array<const double *, 2> cells = {
          stage.front.primitives(moved(row, rows.direction, -1)), stage.front.primitives(row)};
        const double *false_fluxes = false_mass_fluxes(stage, row, rows.direction);
        double *fluxes = rows.fluxes(row);
        for_each_pack_once<Number>(rows.faces, [&](const std::ptrdiff_t i, const auto &out) {
          const auto at = [&](const double *values, const int c) {
            return load<Number>(values + i + c * stride);
          };
          const Number mass_flux =
            at(fluxes, 0) - (false_fluxes != nullptr ? at(false_fluxes, 0) : Number(0.));
          const auto base = [&](const int c) {
            return follows_diffusion
                     ? at(fluxes, c + shift_to_kept)
                     : mass_flux *
                         select(mass_flux >= Number(0.), at(cells[0], c), at(cells[1], c));
          };
          const auto extra = [&](const int c) { return at(fluxes, c) - base(c); };
          const auto applies = is_level<Number>(
            group,
            [&](const int c) { return at(cells[1], c) - at(cells[0], c); },
            [&](const int c) { return at(cells[1], c) + at(cells[0], c); });
          const auto factor = balancing_factor<Number>(group, extra);
          for (const int c : group)
            out.put(select(applies, base(c) + factor(extra(c)) * extra(c), at(fluxes, c)),
                    fluxes + i + c * stride);
        });
      }

      const Physics &physics;
      bool follows_diffusion;
      int shift_to_kept;
    };
  } // namespace

  void add_tracer_balance(Physics &physics,
                          const bool tracers_diffuse,
                          const std::function<void()> &add_diffusion)
  {
    if (physics.tracer_groups.empty())
      return add_diffusion();
    int &on_faces = physics.terms.fields.on_faces;
    const int shift_to_kept = tracers_diffuse ? on_faces += physics.info.n_tracers : 0;
    physics.terms.add(std::make_unique<TracerBalance>(physics, false, shift_to_kept));
    add_diffusion();
    if (tracers_diffuse)
      physics.terms.add(std::make_unique<TracerBalance>(physics, true, shift_to_kept));
  }
} // namespace tercet::internal
