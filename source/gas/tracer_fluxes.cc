#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/carrying_flux.h>
#include <tercet/scheme/local/cell_faces.h>
#include <tercet/scheme/open_faces.h>
#include <tercet/scheme/slopes.h>

#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// A tracer goes with the mass flux, at the mass fraction of the face upwind. That comes from
    /// limiting δ(ρY) − Y δρ, which vanishes for a uniform fraction whatever the density does.
    template <typename Limiter>
    class TracerFluxes : public Term
    {
    public:
      TracerFluxes(const Physics &physics, const bool order_fix)
        : physics(physics)
        , first(physics.n_components() - physics.info.n_tracers)
        , order_fix(order_fix)
      {}

      void make_room(const Box &block_cells) override
      {
        all_cells = block_cells.grown(on_axes(physics.dimension(), 3));
        ratios = CellArray(all_cells, physics.n_components());
      }

      void begin_block(const BlockStage &stage) override
      {
        for_each_cell_once(all_cells, [&](auto number, const Index &cell) {
          using Number = decltype(number);
          const auto rho = load<Number>(stage.state(cell));
          for (int c = 1; c < physics.n_components(); ++c)
            if (c != first - 1)
              store<Number>(load<Number>(&stage.state(cell, c)) / rho, &ratios.view()(cell, c));
        });
      }

      void add_fluxes(const BlockStage &stage, const FaceRows &rows) override
      {
        const int d = rows.direction;
        for_each_cell_once(rows.faces, [&](auto number, const Index &face) {
          using Number = decltype(number);
          const auto mass_flux = carrying_flux(stage, face, d, load<Number>(rows.fluxes(face)));
          const auto from_below = mass_flux >= Number(0.);
          const Index below = moved(face, d, -1);

          const Number rho =
            select(from_below, load<Number>(stage.state(below)), load<Number>(stage.state(face)));
          const Number at_face =
            select(from_below, load<Number>(rows.below(face)), load<Number>(rows.above(face)));
          // The headroom serves while at most half of the cell's mass leaves it in a stage.
          const Number allowed =
            abs(mass_flux) * min(max(2. * rho / at_face - 1., Number(0.)), Number(1.));
          Number is_high_order(1.);
          if (stage.marks)
            is_high_order = select(
              max(load<Number>(stage.marks(face)), load<Number>(stage.marks(below))) > Number(0.),
              Number(0.),
              Number(1.));

          for (int c = first; c < physics.n_components(); ++c)
            {
              const Number fraction = select(from_below,
                                             load<Number>(&ratios.view()(below, c)),
                                             load<Number>(&ratios.view()(face, c)));
              const Number rise =
                select(from_below,
                       any(from_below) ? rises_of<Number>(stage, below, d, c).rise : Number(0.),
                       all(from_below) ? Number(0.) : -rises_of<Number>(stage, face, d, c).fall);
              Number extra = is_high_order *
                             (mass_flux * rise / at_face + along_face<Number>(stage, face, d, c));
              if (stage.ranges[c].is_bounded())
                {
                  const Number most = allowed * headroom(fraction, stage.ranges[c]);
                  extra = min(max(extra, -most), most);
                }
              store<Number>(mass_flux * fraction +
                              select(mass_flux == Number(0.), Number(0.), extra),
                            &rows.fluxes(face, c));
            }
        });
        if (stage.open_faces != nullptr)
          stage.open_faces->let_tracers_in(stage, rows);
      }

      void
      add_band_fluxes(const BlockStage &stage, const BandFace &face, double *fluxes) const override
      {
        const double mass_flux = carrying_flux(stage, face.index, face.direction, fluxes[0]);
        for (int c = first; c < physics.n_components(); ++c)
          fluxes[c] = mass_flux * face.sides[mass_flux > 0. ? 0 : 1][c];
      }

    private:
      template <typename Number>
      Rises<Number>
      rises_of(const BlockStage &stage, const Index &cell, const int d, const int c) const
      {
        const std::ptrdiff_t step = step_along(stage.state, d);
        const double *rho = stage.state(cell);
        const double *fractions = &ratios.view()(cell, c);
        const auto excess = [&](const int k) {
          return load<Number>(rho + k * step) *
                 (load<Number>(fractions + k * step) - load<Number>(fractions));
        };
        const Steps<Number> steps = {
          excess(-1) - excess(-2), -excess(-1), excess(1), excess(2) - excess(1)};
        return Limiter::limited(steps, Number(HUGE_VAL), [&](const int column) {
          return entry_at<Number>(*stage.widths[d], column, d, cell);
        });
      }

      /// The order-fix: ρ δY δuₙ / 12, as the mean of the two cells at the face.
      template <typename Number>
      Number along_face(const BlockStage &stage, const Index &face, const int d, const int c) const
      {
        std::array<Number, 2> parts = {Number(0.), Number(0.)};
        for (int side = 0; side < 2 && order_fix; ++side)
          {
            const Index cell = moved(face, d, side - 1);
            for (int t = 0; t < physics.dimension(); ++t)
              if (t != d)
                {
                  const RiseAlong<Number> rise(*stage.widths[t], t, cell);
                  const std::ptrdiff_t step = step_along(stage.state, t);
                  parts[side] +=
                    rise(&ratios.view()(cell, c), step) * rise(&ratios.view()(cell, 1 + d), step);
                }
            parts[side] *= load<Number>(stage.state(cell)) *
                           entry_at<Number>(
                             *stage.widths[d], WidthTable::share + side, d, moved(face, d, -side));
          }
        return (parts[0] + parts[1]) * (1. / 3.);
      }

      const Physics &physics;
      int first;
      bool order_fix;
      Box all_cells;
      /// The velocities and the mass fractions, in the layout of the state.
      CellArray ratios;
    };
  } // namespace

  void add_tracer_fluxes(Physics &physics, const bool is_fifth_order, const bool order_fix)
  {
    if (is_fifth_order)
      physics.terms.add(std::make_unique<TracerFluxes<LocalMP5>>(physics, order_fix));
    else
      physics.terms.add(std::make_unique<TracerFluxes<LocalH3Lc>>(physics, order_fix));
  }
} // namespace tercet::internal
