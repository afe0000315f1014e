#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/carrying_flux.h>
#include <tercet/scheme/local/cell_faces.h>
#include <tercet/scheme/open_faces.h>
#include <tercet/scheme/term_pass.h>

#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The faces of one row across `d`.
    template <typename Number, int dim, int d>
    class TracerRow
    {
    public:
      TracerRow(const BlockStage &stage,
                const FaceRows &rows,
                const Index &row,
                const int n,
                const bool is_fifth_order,
                const bool order_fix)
        : row(row)
        , n(n)
        , is_fifth_order(is_fifth_order)
        , order_fix(order_fix)
        , columns(stage.widths)
        , state(stage.state(row))
        , step(step_along(stage.state, d))
        , stride(stage.state.component_stride)
        , primitives(stage.front.primitives, row)
        , densities{rows.below(row), rows.above(row)}
        , fluxes(rows.fluxes(row))
        , false_fluxes(false_mass_fluxes(stage, row, d))
        , ranges(stage.ranges)
      {
        if (stage.marks)
          marks = {stage.marks(moved(row, d, -1)), stage.marks(row)};
      }

      void put(const std::ptrdiff_t i) const
      {
        auto mass_flux = load<Number>(fluxes + i);
        if (false_fluxes != nullptr)
          mass_flux -= load<Number>(false_fluxes + i);
        const auto from_below = mass_flux >= Number(0.);
        const auto upwind = [&](const auto &of_cell) {
          return select(from_below, of_cell(-1), of_cell(0));
        };
        const Number volume =
          1. / upwind([&](const int k) { return load<Number>(densities[k + 1] + i); });

        // The headroom serves while at most half of the cell's mass leaves it in a stage.
        const Number rho = upwind([&](const int k) { return average(i, 0, k); });
        const Number allowed =
          abs(mass_flux) * min(max(2. * rho * volume - 1., Number(0.)), Number(1.));
        auto is_plain = mass_flux == Number(0.);
        if (marks[0] != nullptr)
          is_plain =
            is_plain || max(load<Number>(marks[0] + i), load<Number>(marks[1] + i)) > Number(0.);

        // The order-fix is ρ δY δuₙ / 12, from the sums of the two cells at the face.
        std::array<Number, dim - 1> shear;
        TERCET_UNROLL
        for (int t = 0; t < dim - 1; ++t)
          shear[t] = (order_fix ? 1. / 24. : 0.) * (average(i, 0, -1) + average(i, 0, 0)) *
                     rise_along_face(i, d, t);

        for (int c = dim + 2; c < n; ++c)
          {
            const Number change = select(from_below,
                                         any(from_below) ? to_face(i, c, -1) : Number(0.),
                                         all(from_below) ? Number(0.) : to_face(i, c, 0));
            Number fix(0.);
            TERCET_UNROLL
            for (int t = 0; t < dim - 1; ++t)
              fix += shear[t] * rise_along_face(i, c, t);
            Number extra = (mass_flux * volume) * change + fix;

            const Number own = upwind([&](const int k) { return fraction(i, c, k); });
            if (ranges[c].is_bounded())
              {
                const Number most = allowed * headroom(own, ranges[c]);
                extra = min(max(extra, -most), most);
              }
            store<Number>(mass_flux * own + select(is_plain, Number(0.), extra),
                          fluxes + i + c * stride);
          }
      }

    private:
      /// These two are of the cell k on from the one above the face.
      Number average(const std::ptrdiff_t i, const int c, const int k) const
      {
        return load<Number>(pinned(state + i + k * (d == 0 ? 1 : step)) + c * stride);
      }

      Number fraction(const std::ptrdiff_t i, const int c, const int k) const
      {
        return primitives.at<Number>(i, c, moved({}, d, k));
      }

      /// Of a primitive variable's sum over the two cells.
      Number rise_along_face(const std::ptrdiff_t i, const int c, const int t) const
      {
        const int axis = (d + 1 + t) % dim;
        return rise_along<Number>(columns, axis, row, i, [&](const int j) {
          const Index cell = moved({}, axis, j);
          return primitives.at<Number>(i, c, moved(cell, d, -1)) +
                 primitives.at<Number>(i, c, cell);
        });
      }

      /// The limited δ(ρY) − Y δρ from a cell to the face. It vanishes for a uniform fraction,
      /// whatever the density does.
      Number to_face(const std::ptrdiff_t i, const int c, const int cell) const
      {
        const Number own = fraction(i, c, cell);
        const auto step_of = [&](const int k) {
          const auto change = [&](const int of) {
            return average(i, of, cell + k - 1) - average(i, of, cell + k - 2);
          };
          return change(c) - own * change(0);
        };
        const Number amount = average(i, c, cell);
        return change_to_face<Number>(
          -cell,
          is_fifth_order,
          step_of,
          squared_round_off * (amount * amount),
          Number(HUGE_VAL),
          [&](const int column) { return columns.at<Number>(d, column, row, i, cell); });
      }

      Index row;
      int n;
      bool is_fifth_order;
      bool order_fix;
      Columns columns;
      const double *state;
      std::ptrdiff_t step;
      std::ptrdiff_t stride;
      Rows primitives;
      std::array<const double *, 2> densities;
      double *fluxes;
      const double *false_fluxes;
      const ValueRange *ranges;
      std::array<const double *, 2> marks = {};
    };

    /// A tracer goes with the mass flux, at the mass fraction of the face upwind.
    class TracerFluxes : public Term
    {
    public:
      TracerFluxes(const Physics &physics, const bool is_fifth_order, const bool order_fix)
        : physics(physics)
        , is_fifth_order(is_fifth_order)
        , order_fix(order_fix)
      {
        keeps_uniform_states = true;
        reach = 1;
      }

      void add_fluxes(const BlockStage &stage, const FaceRows &rows) override
      {
        with_constant<1, 3>(physics.dimension(), [&](auto dimension) {
          constexpr int dim = decltype(dimension)::value;
          sweep_along<dim>(rows.direction, rows.faces, physics.vectorize, [&](auto number, auto d) {
            using Number = decltype(number);
            for_each_row(rows.faces, [&](const Index &row) {
              const TracerRow<Number, dim, decltype(d)::value> faces(
                stage, rows, row, physics.n_components(), is_fifth_order, order_fix);
              for_each_pack<Number>(rows.faces, [&](const std::ptrdiff_t i) { faces.put(i); });
            });
          });
        });
        if (stage.open_faces != nullptr)
          stage.open_faces->let_tracers_in(stage, rows);
      }

      void
      add_band_fluxes(const BlockStage &stage, const BandFace &face, double *fluxes) const override
      {
        const double mass_flux = carrying_flux(stage, face.index, face.direction, fluxes[0]);
        for (int c = physics.dimension() + 2; c < physics.n_components(); ++c)
          fluxes[c] = mass_flux * face.sides[mass_flux > 0. ? 0 : 1][c];
      }

    private:
      const Physics &physics;
      bool is_fifth_order;
      bool order_fix;
    };
  } // namespace

  void add_tracer_fluxes(Physics &physics, const bool is_fifth_order, const bool order_fix)
  {
    physics.terms.add(std::make_unique<TracerFluxes>(physics, is_fifth_order, order_fix));
  }
} // namespace tercet::internal
