#include <tercet/formula_law/gauss_states.h>
#include <tercet/formula_law/law_rows.h>
#include <tercet/formulas/function.h>
#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/term_pass.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// For one direction, the means over a pack of cells of g, of ρ g and of the momentum times g.
    template <typename Number>
    struct Pull
    {
      Number field;
      Number weight;
      Number power;
    };

    /// The mean mass flux along `d` over the cells of a row, less their momentum. The mean of two
    /// faces' is second order; the difference of h²/12 times the slopes there restores the third.
    /// That is a flux of energy, and so none of it passes a wall.
    template <typename Number>
    class ExcessOfFluxes
    {
    public:
      ExcessOfFluxes() = default;

      ExcessOfFluxes(const BlockStage &stage,
                     const ConstView &fluxes,
                     const Index &row,
                     const int d)
        : momentum(&stage.state(row, 1 + d))
        , step(step_along(stage.state, d))
        , mass_fluxes{fluxes(row), fluxes(moved(row, d, 1))}
        , radii(stage.place.faces[d])
        , power(stage.widths[d]->power())
      {
        for (int side = 0; side < 2; ++side)
          if (const ConstView &view = stage.walls[2 * d + side];
              view && (d == 0 || row[d] + side == view.first[d]))
            {
              cell_at_wall[side] = view.first[d] - side;
              walls[side] = view(moved(row, d, d == 0 ? view.first[0] : side));
            }
      }

      Number operator()(const Columns &columns,
                        const int d,
                        const Index &row,
                        const std::ptrdiff_t i,
                        const double fix) const
      {
        const auto entry = [&](const int column) { return columns.at<Number>(d, column, row, i); };
        const auto own = load<Number>(momentum + i);
        std::array<Number, 2> parts;
        TERCET_UNROLL
        for (int side = 0; side < 2; ++side)
          {
            const auto flux = load<Number>(mass_fluxes[side] + i);
            Number outwards = entry(WidthTable::slope + side) *
                              (load<Number>(momentum + i + (2 * side - 1) * step) - own);
            if (power > 0)
              outwards += ((2. * side - 1.) * power) * entry(WidthTable::own) * flux /
                          max(load_along<Number>(d, radii + side, row, i), Number(least_divisor));
            if (walls[side] != nullptr)
              outwards = select(is_at_wall(d, side, i), Number(0.), outwards);
            parts[side] = 0.5 * flux - fix * outwards;
            if (power > 0)
              parts[side] *= 1. + entry(WidthTable::excess_area + side) * entry(WidthTable::own);
          }
        return (parts[0] + parts[1]) - own;
      }

    private:
      auto is_at_wall(const int d, const int side, const std::ptrdiff_t i) const
      {
        if (d > 0)
          return load<Number>(walls[side] + i) > Number(0.);
        return lane_numbers<Number>() ==
               Number(*walls[side] > 0. ? static_cast<double>(cell_at_wall[side] - i) : -1.);
      }

      const double *momentum = nullptr;
      std::ptrdiff_t step = 0;
      std::array<const double *, 2> mass_fluxes = {};
      const double *radii = nullptr;
      int power = 0;
      std::array<const double *, 2> walls = {};
      std::array<int, 2> cell_at_wall = {};
    };

    /// Gravity's work comes from the mass fluxes, so that what the gas gains is what its potential
    /// energy loses.
    template <int dim>
    class Gravity : public Term
    {
    public:
      Gravity(const std::vector<KeyedFormula> &field, const Physics &physics, const bool order_fix)
        : vectorize(physics.vectorize)
        , order_fix(order_fix)
        , gauss(physics)
        , at_centres(field, physics)
      {
        has_source = needs_walls = true;
        for (int d = 0; d < dim; ++d)
          {
            const std::optional<double> value = field[d].formula.constant();
            acts[d] = value != 0.;
            constant[d] = value.value_or(0.);
            varies |= !value;
          }
        if (varies && order_fix)
          axes = GaussStates::Axes::except(dim, -1);
        for (int point = 0; point < axes.n_points(); ++point)
          at_points.emplace_back(field, physics);
      }

      void add_sources(const BlockStage &stage,
                       const Box &cells,
                       const std::array<ConstView, 3> &fluxes,
                       const View sources) override
      {
        if (!varies)
          return add(stage,
                     cells,
                     fluxes,
                     sources,
                     [g = constant, state = stage.state](
                       auto number, const int d, const Index &row, const std::ptrdiff_t i) {
                       using Number = decltype(number);
                       return Pull<Number>{Number(g[d]),
                                           g[d] * load<Number>(state(row) + i),
                                           g[d] * load<Number>(&state(row, 1 + d) + i)};
                     });

        for_each_stretch(cells, [&](const Index &first, const int count) {
          gauss.spread(stage, axes, stage.state, first, count, 0);
          for (int p = 0; p < axes.n_points(); ++p)
            at_points[p](points_of(
              axes.at(p, stage.place, stage.place.centres), 0., first, count, nullptr, 0));
          add(stage,
              stretch_of(first, count),
              fluxes,
              sources,
              [this, first, states = gauss.states()](
                auto number, const int d, const Index &, const std::ptrdiff_t i) {
                using Number = decltype(number);
                const auto k = static_cast<int>(i - first[0]);
                const auto mean = [&](const int c) {
                  return mean_over_points(axes.n_points(), [&](const int p) {
                    const auto g = load<Number>(at_points[p][d] + k);
                    return c < 0 ? g : g * load<Number>(&states({k, p, 0}, c));
                  });
                };
                return Pull<Number>{mean(-1), mean(0), mean(1 + d)};
              });
        });
      }

      void add_point_sources(const ConstView states,
                             const Box &cells,
                             const Place &place,
                             const View sources) override
      {
        for_each_stretch(cells, [&](const Index &first, const int count) {
          at_centres(points_of(place.centres, 0., first, count, nullptr, 0));
          for (int d = 0; d < dim; ++d)
            for (int i = 0; i < count; ++i)
              {
                const Index cell = moved(first, 0, i);
                sources(cell, 1 + d) += at_centres[d][i] * states(cell, 0);
                sources(cell, dim + 1) += at_centres[d][i] * states(cell, 1 + d);
              }
        });
      }

    private:
      /// `pull(Number(), d, row, i)` gives a Pull.
      template <typename Reader>
      void add(const BlockStage &stage,
               const Box &cells,
               const std::array<ConstView, 3> &fluxes,
               const View &sources,
               const Reader &pull) const
      {
        sweep(cells,
              vectorize,
              [&stage,
               cells,
               fluxes,
               sources,
               pull,
               acts = acts,
               fix = order_fix ? 1. / 12. : 0.,
               columns = Columns(stage.widths)](auto number) {
                using Number = decltype(number);
                for_each_row(cells, [&](const Index &row) {
                  std::array<ExcessOfFluxes<Number>, dim> excess;
                  TERCET_UNROLL
                  for (int d = 0; d < dim; ++d)
                    if (acts[d])
                      excess[d] = {stage, fluxes[d], row, d};
                  const double *marks = stage.marks ? stage.marks(row) : nullptr;
                  double *result = sources(row);
                  for_each_pack_once<Number>(cells, [&](const std::ptrdiff_t i, const auto &out) {
                    std::array<Number, dim> power;
                    power.fill(Number(0.));
                    TERCET_UNROLL
                    for (int d = 0; d < dim; ++d)
                      if (acts[d])
                        {
                          const Pull<Number> mean = pull(number, d, row, i);
                          Number extra = excess[d](columns, d, row, i, fix);
                          if (marks != nullptr) // A cell in repair may be too cold to pay for it.
                            extra = select(load<Number>(marks + i) > Number(0.), Number(0.), extra);
                          power[d] = mean.power + mean.field * extra;
                          out.add(mean.weight, result + i + (1 + d) * sources.component_stride);
                        }
                    out.add(symmetric_sum(power),
                            result + i + (dim + 1) * sources.component_stride);
                  });
                });
              });
      }

      const bool &vectorize;
      bool order_fix;
      bool varies = false;
      std::array<bool, dim> acts = {};
      std::array<double, dim> constant = {};
      GaussStates::Axes axes;
      GaussStates gauss;
      std::vector<LawRows> at_points;
      LawRows at_centres;
    };
  } // namespace

  void add_gravity(const Settings &settings, Physics &physics)
  {
    const EquationSettings &equation = settings.equation;
    std::vector<KeyedFormula> field;
    field.reserve(settings.dimension);
    for (int d = 0; d < settings.dimension; ++d)
      field.push_back({locate(settings, "Equation/Gravity"),
                       equation.gravity_field[d] ? formula_of(equation.gravity_field[d])
                                                 : constant_formula(equation.gravity[d])});
    with_constant<1, 3>(settings.dimension, [&](auto dimension) {
      physics.terms.add(std::make_unique<Gravity<decltype(dimension)::value>>(
        field, physics, settings.scheme.order_fix));
    });
  }
} // namespace tercet::internal
