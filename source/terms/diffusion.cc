#include <tercet/base/text.h>
#include <tercet/formula_law/law_rows.h>
#include <tercet/formulas/function.h>
#include <tercet/gas/specific_averages.h>
#include <tercet/scheme/slopes.h>
#include <tercet/terms/face_gradients.h>
#include <tercet/terms/terms.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The fluxes are found for a whole block at once, by Gauss's rule on each face.
    class Diffusion : public Term
    {
    public:
      Diffusion(const Settings &settings, const Gas *gas, const Physics &physics)
        : physics(physics)
        , gas(gas != nullptr ? std::optional(*gas) : std::nullopt)
        , dim(physics.dimension())
        , n(physics.n_components())
        , power(static_cast<int>(settings.mesh.geometry))
        , prandtl(settings.equation.prandtl)
        , formulas{{locate(settings, "Equation/Viscosity"),
                    formula_of(settings.equation.viscosity, n)},
                   {locate(settings, "Equation/Diffusivity"),
                    formula_of(settings.equation.diffusivity, n)}}
        , coefficients(formulas, physics)
        , primitive(box_of({longest_stretch, 1, 1}), n)
      {
        limits_steps = true;
        has_source = has_hoop();
      }

      void make_room(const Box &block_cells) override
      {
        cells = block_cells;
        if (gas)
          specific.emplace(*gas, cells, n);
        gradients.emplace(cells, dim, n);

        const Box faces = {cells.begin, cells.end + on_axes(dim, 1)};
        for (int d = 0; d < dim; ++d)
          fluxes.emplace_back(faces, n + n_extras);
        for (int point = 0; point < 1 << (dim - 1); ++point)
          at_points.emplace_back(faces, n + n_extras);
      }

      void begin_block(const BlockStage &stage) override
      {
        const ConstView averages = gas ? (*specific)(stage) : stage.state;
        for (int d = 0; d < dim; ++d)
          {
            const Box faces = cells.with_range(d, 0, cells.end[d] + 1);
            const auto axes = GaussStates::Axes::except(dim, d);
            Place::Lists on_faces = stage.place.centres;
            on_faces[d] = stage.place.faces[d];

            gradients->cross_faces(averages, stage.widths, d);
            for (int p = 0; p < axes.n_points(); ++p)
              {
                const FaceGradients::Sample sample = gradients->at_point(stage.widths, axes, p);
                const Place::Lists positions = axes.at(p, stage.place, on_faces);
                for_each_stretch(faces, [&](const Index &first, const int count) {
                  load_primitives(sample.values, averages, d, first, count);
                  const bool is_sound = evaluate(positions, stage.place.time, first, count);
                  for_each_once(count, [&](auto number, const int i) {
                    put_flux<decltype(number)>(sample, positions, d, first, i, at_points[p].view());
                  });
                  if (!is_sound)
                    *at_points[p].view()(first) = NAN;
                });
              }

            for (int c = 0; c < n + n_extras; ++c)
              for_each_cell_once(faces, [&](auto number, const Index &face) {
                const std::ptrdiff_t at = &fluxes[d].view()(face, c) - fluxes[d].view().data;
                const auto read = [&](const int p) {
                  return load<decltype(number)>(at_points[p].view().data + at);
                };
                store(mean_over_points(axes.n_points(), read), fluxes[d].view().data + at);
              });
          }
        if (stage.term_rates != nullptr)
          report_rate(stage);
      }

      void add_fluxes(const BlockStage &, const FaceRows &rows) override
      {
        add_cells(rows.fluxes, 1., fluxes[rows.direction].view(), rows.faces, n, rows.fluxes);
      }

      /// The hoop stress, from the mean of its values on the two faces.
      void add_sources(const BlockStage &stage,
                       const Box &box,
                       const std::array<ConstView, 3> &,
                       const View sources) override
      {
        const int d = dim - 1;
        if (has_hoop())
          for_each_index(box, [&, hoop = component_of(fluxes[d].view(), n)](const Index &cell) {
            const auto excess = [&](const int side) {
              return stage.widths[d]->column(WidthTable::excess_area + side)[cell[d]];
            };
            sources(cell, 1 + d) -=
              0.5 * (*hoop(cell) + *hoop(moved(cell, d, 1))) * (excess(1) - excess(0));
          });
      }

      void raise_rates(const BlockStage &stage, const Box &box, TermRates &rates) override
      {
        Pack largest(rates.diffusion);
        for_each_stretch(box, [&](const Index &first, const int count) {
          physics.to_primitive(
            stage.state.shifted(Index{} - first), box_of({count, 1, 1}), primitive.view());
          evaluate(stage.place.centres, stage.place.time, first, count);
          for_each_once(count, [&](auto number, const int i) {
            using Number = decltype(number);
            auto squares = three_zeros<Number>();
            for (int d = 0; d < dim; ++d)
              {
                squares[d] = entry_at<Number>(
                  *stage.widths[d], WidthTable::inverse_for_rates, d, moved(first, 0, i));
                squares[d] *= squares[d];
              }
            auto diffusivity = load<Number>(coefficients[1] + i);
            if (gas)
              diffusivity = max(spread() * load<Number>(coefficients[0] + i) /
                                  load<Number>(primitive.view()({i, 0, 0})),
                                diffusivity);
            largest = max(Pack(rate_factor * diffusivity * sum_over(dim, squares)), largest);
          });
        });
        rates.diffusion = largest_lane(largest);
      }

    private:
      /// The stencil's largest eigenvalue is 16/3 D/h². A forward Euler substep is stable up to dt
      /// = 2 over that.
      static constexpr double rate_factor = 8. / 3.;

      /// After a face's fluxes come the hoop stress, and the largest coefficient times the density.
      static constexpr int n_extras = 2;

      bool has_hoop() const { return gas && power > 0; }

      /// The larger of the coefficients of momentum and heat, over the viscosity.
      double spread() const { return std::max(4. / 3., gas->gamma / prandtl); }

      /// Beside a jump, a light cell is driven by the coefficient of its dense neighbour.
      void report_rate(const BlockStage &stage) const
      {
        Pack largest(stage.term_rates->diffusion);
        for_each_cell_once(cells, [&](auto number, const Index &cell) {
          using Number = decltype(number);
          auto rates = three_zeros<Number>();
          for (int d = 0; d < dim; ++d)
            {
              const ConstView coefficient = component_of(fluxes[d].view(), n + 1);
              const auto inverse =
                entry_at<Number>(*stage.widths[d], WidthTable::inverse_for_rates, d, cell);
              rates[d] =
                (load<Number>(coefficient(cell)) + load<Number>(coefficient(moved(cell, d, 1)))) *
                (inverse * inverse);
            }
          const Number rate = (0.5 * rate_factor) * sum_over(dim, rates);
          largest = max(Pack(gas ? rate / load<Number>(stage.state(cell)) : rate), largest);
        });
        stage.term_rates->diffusion = largest_lane(largest);
      }

      /// Beside a jump, the density and the temperature could else turn negative.
      void load_primitives(const ConstView &values,
                           const ConstView &averages,
                           const int d,
                           const Index &first,
                           const int count)
      {
        copy_cells(values, box_of({count, 1, 1}), n, primitive.view(), first);
        if (gas)
          for_each_once(count, [&](auto number, const int i) {
            using Number = decltype(number);
            const auto positive = [&](const int c) {
              const double *above = &averages(first, c) + i;
              const Number least =
                min(load<Number>(above), load<Number>(above - step_along(averages, d)));
              return max(load<Number>(&primitive.view()({i, 0, 0}, c)), 0.5 * least);
            };
            store<Number>(positive(0) * positive(gas->energy()),
                          &primitive.view()({i, 0, 0}, gas->energy()));
            store<Number>(positive(0), primitive.view()({i, 0, 0}));
          });
      }

      /// Returns false if a coefficient is negative.
      bool evaluate(const Place::Lists &positions,
                    const double time,
                    const Index &first,
                    const int count)
      {
        const PointRow row = points_of(
          positions, time, first, count, primitive.view()({}), primitive.view().component_stride);
        coefficients(row);
        for (int k = 0; k < 2; ++k)
          for (int i = 0, end = formulas[k].formula.constant() ? 1 : count; i < end; ++i)
            if (coefficients[k][i] < 0.)
              {
                physics.faults.first = formulas[k].key + " is " + to_text(coefficients[k][i]) +
                                       " at " + position_text({row.x[i], row.y, row.z}, dim) +
                                       ", t = " + to_text(time) + ".\nIt must not be negative.";
                return false;
              }
        return true;
      }

      template <typename Number>
      void put_flux(const FaceGradients::Sample &sample,
                    const Place::Lists &positions,
                    const int d,
                    const Index &first,
                    const int i,
                    const View &result) const
      {
        const Index face = moved(first, 0, i);
        const std::ptrdiff_t at = sample.values.offset(face);
        const auto slope = [&](const int c, const int along) {
          return load<Number>(sample.slopes[along].data + at + c * sample.values.component_stride);
        };
        const auto value = [&](const int c) {
          return load<Number>(&primitive.view()({i, 0, 0}, c));
        };
        const auto put = [&, to = result(face)](const int c, const Number &flux) {
          store(flux, to + c * result.component_stride);
        };

        const auto diffusivity = load<Number>(coefficients[1] + i);
        if (!gas)
          {
            put(n + 1, diffusivity);
            return put(0, -diffusivity * slope(0, d));
          }
        put(0, Number(0.));
        for (int c = gas->energy() + 1; c < n; ++c)
          put(c, -(value(0) * diffusivity) * slope(c, d));

        auto stretching = three_zeros<Number>();
        for (int a = 0; a < dim; ++a)
          stretching[a] = slope(1 + a, a);
        Number widening(0.);
        if (power > 0)
          {
            const auto r = load_along<Number>(dim - 1, positions[dim - 1], face, face[0]);
            widening = select(
              r > Number(0.), value(dim) / max(r, Number(least_radius)), stretching[dim - 1]);
          }
        const Number bulk = (2. / 3.) * (sum_over(dim, stretching) + double(power) * widening);

        const auto viscosity = load<Number>(coefficients[0] + i);
        auto work = three_zeros<Number>();
        for (int a = 0; a < dim; ++a)
          {
            const Number stress =
              viscosity * ((slope(1 + a, d) + slope(1 + d, a)) - (a == d ? bulk : Number(0.)));
            put(1 + a, -stress);
            work[a] = stress * value(1 + a);
          }
        const double conduction = gas->heat_capacity() / prandtl;
        put(gas->energy(),
            -(sum_over(dim, work) + (conduction * viscosity) * slope(gas->energy(), d)));
        put(n, viscosity * (2. * widening - bulk));
        put(n + 1, max(spread() * viscosity, value(0) * diffusivity));
      }

      const Physics &physics;
      std::optional<Gas> gas;
      int dim;
      int n;
      int power;
      double prandtl;

      /// The viscosity and the diffusivity.
      std::vector<KeyedFormula> formulas;
      LawRows coefficients;
      CellArray primitive;

      Box cells;
      std::optional<SpecificAverages> specific;
      std::optional<FaceGradients> gradients;
      std::vector<CellArray> at_points;
      std::vector<CellArray> fluxes;
    };
  } // namespace

  void add_diffusion(const Settings &settings, const Gas *gas, Physics &physics)
  {
    if (settings.equation.viscosity || settings.equation.diffusivity)
      physics.terms.add(std::make_unique<Diffusion>(settings, gas, physics));
  }
} // namespace tercet::internal
