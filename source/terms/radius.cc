#include <tercet/scheme/slopes.h>
#include <tercet/terms/terms.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The kernel takes the difference of two fluxes over the width. This adds what their areas and
    /// the true volume make of it.
    class RadialTerms : public Term
    {
    public:
      RadialTerms(const Gas *gas, const Physics &physics, const int power)
        : physics(physics)
        , d(physics.dimension() - 1)
        , power(power)
        , gas(gas != nullptr ? std::optional(*gas) : std::nullopt)
      {
        has_source = stands_for_areas = true;
      }

      void make_room(const Box &block_cells) override
      {
        point_fluxes = CellArray(block_cells, physics.n_components() + 2);
      }

      void add_sources(const BlockStage &stage,
                       const Box &cells,
                       const std::array<ConstView, 3> &fluxes,
                       const View sources) override
      {
        for_each_cell_once(cells, [&](auto number, const Index &cell) {
          using Number = decltype(number);
          const auto inner = entry_at<Number>(*stage.widths[d], WidthTable::excess_area, d, cell);
          const auto outer =
            entry_at<Number>(*stage.widths[d], WidthTable::excess_area + 1, d, cell);
          for (int c = 0; c < physics.n_components(); ++c)
            {
              // In this form a gas at rest gets nothing.
              const Number push =
                gas && c == 1 + d ? pressure_on_sides<Number>(stage, cell) : Number(0.);
              const Number change = inner * (load<Number>(&fluxes[d](cell, c)) - push) -
                                    outer * (load<Number>(&fluxes[d](moved(cell, d, 1), c)) - push);
              store<Number>(load<Number>(&sources(cell, c)) + change, &sources(cell, c));
            }
        });
      }

      void add_point_sources(const ConstView states,
                             const Box &cells,
                             const Place &place,
                             const View sources) override
      {
        const View fluxes = point_fluxes.view();
        physics.point_fluxes(states, cells, d, place, fluxes);
        for_each_index(cells, [&](const Index &cell) {
          if (gas)
            fluxes(cell, 1 + d) = states(cell, 1 + d) * states(cell, 1 + d) / states(cell, 0);
          for (int c = 0; c < physics.n_components(); ++c)
            sources(cell, c) -= power * fluxes(cell, c) / place.centres[d][cell[d]];
        });
      }

    private:
      /// The pressure's mean with one power of the radius less than a cell's average has.
      template <typename Number>
      Number pressure_on_sides(const BlockStage &stage, const Index &cell) const
      {
        const ConstView &state = stage.state;
        const std::ptrdiff_t stride = state.component_stride;
        const double *q = state(cell);

        // The kinetic energy of the average falls short of the average's.
        Number spread(0.);
        for (int t = 0; t <= d; ++t)
          for (int a = 0; a <= d; ++a)
            {
              const auto u = [&](const std::ptrdiff_t at) {
                return load<Number>(q + at + (1 + a) * stride) / load<Number>(q + at);
              };
              const Number rise = RiseAlong<Number>(*stage.widths[t], t, cell)(
                u(-step_along(state, t)), u(0), u(step_along(state, t)));
              spread += rise * rise;
            }

        const auto own = gas->pressure<Number>(q, stride);
        const auto weight = [&](const int side) {
          return entry_at<Number>(*stage.widths[d], WidthTable::to_side_mean + side, d, cell);
        };
        const Number below = own - gas->pressure<Number>(q - step_along(state, d), stride);
        const Number above = gas->pressure<Number>(q + step_along(state, d), stride) - own;
        const Number change = weight(0) * below + weight(1) * above -
                              ((gas->gamma - 1.) / 6.) * load<Number>(q) * spread;
        // Only a jump reaches this bound.
        return own + min(max(change, -0.5 * own), 0.5 * own);
      }

      const Physics &physics;
      int d;
      int power;
      std::optional<Gas> gas;
      CellArray point_fluxes;
    };
  } // namespace

  void add_radial_terms(const Settings &settings, const Gas *gas, Physics &physics)
  {
    if (const auto power = static_cast<int>(settings.mesh.geometry); power > 0)
      physics.terms.add(std::make_unique<RadialTerms>(gas, physics, power));
  }
} // namespace tercet::internal
