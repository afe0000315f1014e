#include <tercet/formula_law/gauss_states.h>
#include <tercet/formula_law/law_rows.h>
#include <tercet/formulas/function.h>
#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/slopes.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// Gravity's work comes from the mass fluxes, so that what the gas gains is what its potential
    /// energy loses.
    class Gravity : public Term
    {
    public:
      Gravity(const std::vector<KeyedFormula> &field,
              const Gas &gas,
              const Physics &physics,
              const bool order_fix)
        : gas(gas)
        , order_fix(order_fix)
        , gauss(physics)
        , at_centres(field, physics)
      {
        has_source = needs_walls = true;
        for (const KeyedFormula &entry : field)
          if (order_fix && !entry.formula.constant())
            axes = GaussStates::Axes::except(gas.dimension, -1);
        for (int point = 0; point < axes.n_points(); ++point)
          at_points.emplace_back(field, physics);
      }

      void make_room(const Box &block_cells) override { block = block_cells; }

      void add_sources(const BlockStage &stage,
                       const Box &cells,
                       const std::array<ConstView, 3> &fluxes,
                       const View sources) override
      {
        for_each_stretch(cells, [&](const Index &first, const int count) {
          if (axes.count > 0)
            gauss.spread(stage, axes, stage.state, first, count, 0);
          const ConstView states =
            axes.count > 0 ? ConstView(gauss.states()) : stage.state.shifted(Index{} - first);
          for (int p = 0; p < axes.n_points(); ++p)
            at_points[p](points_of(
              axes.at(p, stage.place, stage.place.centres), 0., first, count, nullptr, 0));

          const auto add = [&](auto number, const int i) {
            using Number = decltype(number);
            const Index cell = moved(first, 0, i);
            auto power = three_zeros<Number>();
            for (int d = 0; d < gas.dimension; ++d)
              {
                const auto mean = [&](const int c) {
                  return mean_over_points(axes.n_points(), [&](const int p) {
                    const auto g = load<Number>(at_points[p][d] + i);
                    return c < 0 ? g : g * load<Number>(&states({i, p, 0}, c));
                  });
                };
                store<Number>(load<Number>(&sources(cell, 1 + d)) + mean(0), &sources(cell, 1 + d));
                power[d] =
                  mean(1 + d) + mean(-1) * excess_of_fluxes<Number>(stage, fluxes[d], cell, d);
              }
            double *energy = &sources(cell, gas.energy());
            store<Number>(load<Number>(energy) + sum_over(gas.dimension, power), energy);
          };
          for_each_once(count, add);
        });
      }

      void add_point_sources(const ConstView states,
                             const Box &cells,
                             const Place &place,
                             const View sources) override
      {
        for_each_stretch(cells, [&](const Index &first, const int count) {
          at_centres(points_of(place.centres, 0., first, count, nullptr, 0));
          for (int d = 0; d < gas.dimension; ++d)
            for (int i = 0; i < count; ++i)
              {
                const Index cell = moved(first, 0, i);
                sources(cell, 1 + d) += at_centres[d][i] * states(cell, 0);
                sources(cell, gas.energy()) += at_centres[d][i] * states(cell, 1 + d);
              }
        });
      }

    private:
      /// The mean mass flux over a cell, less its momentum. The mean of its two faces' is second
      /// order; the difference of h²/12 times the slopes there restores the third. That is a flux
      /// of energy, and so none of it passes a wall.
      template <typename Number>
      Number excess_of_fluxes(const BlockStage &stage,
                              const ConstView &fluxes,
                              const Index &cell,
                              const int d) const
      {
        const WidthTable &table = *stage.widths[d];
        const auto entry = [&](const int column) {
          return entry_at<Number>(table, column, d, cell);
        };
        const auto own = load<Number>(&stage.state(cell, 1 + d));

        std::array<Number, 2> parts;
        for (int side = 0; side < 2; ++side)
          {
            const Index face = moved(cell, d, side);
            const auto flux = load<Number>(fluxes(face));
            const auto beside = load<Number>(&stage.state(moved(cell, d, 2 * side - 1), 1 + d));
            Number outwards = entry(WidthTable::slope + side) * (beside - own);
            if (table.power() > 0)
              {
                const auto radius = load_along<Number>(d, stage.place.faces[d], face, face[0]);
                outwards += ((2. * side - 1.) * table.power()) * entry(WidthTable::own) * flux /
                            max(radius, Number(least_radius));
              }
            if (const ConstView &walls = stage.walls[2 * d + side];
                walls && (d == 0 || face[d] == side * block.end[d]))
              outwards *= gather<Number>([&](const int lane) {
                const Index at = moved(face, 0, lane);
                return at[d] == side * block.end[d] && *walls(at) > 0. ? 0. : 1.;
              });
            parts[side] = (1. + entry(WidthTable::excess_area + side) * entry(WidthTable::own)) *
                          (0.5 * flux - (order_fix ? 1. / 12. : 0.) * outwards);
          }

        // A cell in repair may be too cold to pay for any of this.
        const Number excess = (parts[0] + parts[1]) - own;
        return stage.marks
                 ? select(load<Number>(stage.marks(cell)) > Number(0.), Number(0.), excess)
                 : excess;
      }

      Gas gas;
      bool order_fix;
      Box block;
      GaussStates::Axes axes;
      GaussStates gauss;
      std::vector<LawRows> at_points;
      LawRows at_centres;
    };
  } // namespace

  void add_gravity(const Settings &settings, const Gas &gas, Physics &physics)
  {
    const EquationSettings &equation = settings.equation;
    std::vector<KeyedFormula> field;
    field.reserve(gas.dimension);
    for (int d = 0; d < gas.dimension; ++d)
      field.push_back({locate(settings, "Equation/Gravity"),
                       equation.gravity_field[d] ? formula_of(equation.gravity_field[d])
                                                 : constant_formula(equation.gravity[d])});
    physics.terms.add(std::make_unique<Gravity>(field, gas, physics, settings.scheme.order_fix));
  }
} // namespace tercet::internal
