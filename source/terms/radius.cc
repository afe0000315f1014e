#include <tercet/scheme/term_pass.h>
#include <tercet/terms/terms.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The pressure's mean with one power of the radius less than a cell's average has.
    template <typename Number, int dim>
    Number pressure_on_sides(const double gamma,
                             const Number &rho,
                             const Rows &primitives,
                             const Columns &columns,
                             const Index &row,
                             const std::ptrdiff_t i)
    {
      // The kinetic energy of the average falls short of the average's.
      Number spread(0.);
      TERCET_UNROLL
      for (int t = 0; t < dim; ++t)
        {
          TERCET_UNROLL
          for (int a = 0; a < dim; ++a)
            {
              const auto rise = rise_along<Number>(columns, t, row, i, [&](const int k) {
                return primitives.at<Number>(i, a, moved({}, t, k));
              });
              spread += rise * rise;
            }
        }

      constexpr int d = dim - 1;
      const auto p = [&](const int k) {
        return primitives.at<Number>(i, dim + 1, moved({}, d, k));
      };
      const auto weight = [&](const int side) {
        return columns.at<Number>(d, WidthTable::to_side_mean + side, row, i);
      };
      const Number own = p(0);
      const Number change =
        weight(0) * (own - p(-1)) + weight(1) * (p(1) - own) - ((gamma - 1.) / 6.) * rho * spread;
      // Only a jump reaches this bound.
      return own + min(max(change, -0.5 * own), 0.5 * own);
    }

    /// The kernel takes the difference of two fluxes over the width. This adds what their areas and
    /// the true volume make of it.
    template <int dim>
    class RadialTerms : public Term
    {
    public:
      RadialTerms(const Gas *gas, const Physics &physics, const int power)
        : physics(physics)
        , power(power)
        , gas(gas != nullptr ? std::optional(*gas) : std::nullopt)
        , point_fluxes(box_of({longest_stretch, 1, 1}), physics.n_components() + 2)
      {
        has_source = stands_for_areas = true;
        reach = gas != nullptr ? 1 : 0;
      }

      void add_sources(const BlockStage &stage,
                       const Box &cells,
                       const std::array<ConstView, 3> &fluxes,
                       const View sources) override
      {
        sweep(cells,
              physics.vectorize,
              [=,
               gas = gas,
               n = physics.n_components(),
               radial = fluxes[d],
               state = stage.state,
               ring = stage.front.primitives,
               columns = Columns(stage.widths)](auto number) {
                using Number = decltype(number);
                for_each_row(cells, [&](const Index &row) {
                  const Rows primitives(ring, row);
                  const double *rho = state(row);
                  const double *below = radial(row);
                  const double *above = radial(moved(row, d, 1));
                  double *result = sources(row);
                  for_each_pack_once<Number>(cells, [&](const std::ptrdiff_t i, const auto &out) {
                    const auto inner = columns.at<Number>(d, WidthTable::excess_area, row, i);
                    const auto outer = columns.at<Number>(d, WidthTable::excess_area + 1, row, i);
                    const Number pressure =
                      gas ? pressure_on_sides<Number, dim>(
                              gas->gamma, load<Number>(rho + i), primitives, columns, row, i)
                          : Number(0.);
                    for (std::ptrdiff_t c = 0, at = i; c < n; ++c, at += sources.component_stride)
                      {
                        // In this form a gas at rest gets nothing.
                        const Number push = c == 1 + d ? pressure : Number(0.);
                        out.add(inner * (load<Number>(below + at) - push) -
                                  outer * (load<Number>(above + at) - push),
                                result + at);
                      }
                  });
                });
              });
      }

      void add_point_sources(const ConstView states,
                             const Box &cells,
                             const Place &place,
                             const View sources) override
      {
        for_each_stretch(cells, [&](const Index &first, const int count) {
          const View fluxes = point_fluxes.view().shifted(first);
          physics.point_fluxes(states, stretch_of(first, count), d, place, fluxes);
          for_each_index(stretch_of(first, count), [&](const Index &cell) {
            if (gas)
              fluxes(cell, 1 + d) = states(cell, 1 + d) * states(cell, 1 + d) / states(cell, 0);
            for (int c = 0; c < physics.n_components(); ++c)
              sources(cell, c) -= power * fluxes(cell, c) / place.centres[d][cell[d]];
          });
        });
      }

    private:
      static constexpr int d = dim - 1;

      const Physics &physics;
      int power;
      std::optional<Gas> gas;
      CellArray point_fluxes;
    };
  } // namespace

  void add_radial_terms(const Settings &settings, const Gas *gas, Physics &physics)
  {
    if (const auto power = static_cast<int>(settings.mesh.geometry); power > 0)
      with_constant<1, 2>(physics.dimension(), [&](auto dimension) {
        physics.terms.add(
          std::make_unique<RadialTerms<decltype(dimension)::value>>(gas, physics, power));
      });
  }
} // namespace tercet::internal
