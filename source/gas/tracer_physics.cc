#include <tercet/formula_law/physics.h>
#include <tercet/gas/gas_terms.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    class TracerPhysics : public Physics
    {
    public:
      TracerPhysics(const EquationInfo &description,
                    std::unique_ptr<Physics> carrier,
                    std::unique_ptr<Physics> plain)
        : gas(std::move(carrier))
        , scalar(std::move(plain))
        , first(gas->n_components())
      {
        info = description;
        admissibility_rule = gas->admissibility_rule;
        walls = gas->walls;
        flux = gas->flux;
        local_passes = gas->local_passes;
      }

      void tune(const bool on_packs, const RateWeights &weights) override
      {
        Physics::tune(on_packs, weights);
        gas->tune(on_packs, weights);
        scalar->tune(on_packs, weights);
      }

      void to_primitive(const ConstView from, const Box &cells, const View to) const override
      {
        gas->to_primitive(from, cells, to);
        for_each_stretch(cells, [&](const Index &cell, const int count) {
          for (int c = first; c < n_components(); ++c)
            for_each_once(count,
                          [rho = from(cell), amount = &from(cell, c), result = &to(cell, c)](
                            auto number, const int i) {
                            using Number = decltype(number);
                            store<Number>(load<Number>(amount + i) / load<Number>(rho + i),
                                          result + i);
                          });
        });
      }

      void to_conserved(const ConstView from, const Box &cells, const View to) const override
      {
        gas->to_conserved(from, cells, to);
        for_each_tracer(cells, [&](const Index &cell, const int c) {
          to(cell, c) = from(cell, c) * from(cell, 0);
        });
      }

      void raise_scales(const ConstView states, const Box &cells, double *largest) const override
      {
        gas->raise_scales(states, cells, largest);
        for (int c = first; c < n_components(); ++c)
          scalar->raise_scales(component_of(states, c), cells, largest + c);
      }

      bool admissible(const ConstView states, const Box &cells) const override
      {
        for (int c = first; c < n_components(); ++c)
          if (!scalar->admissible(component_of(states, c), cells))
            return false;
        return gas->admissible(states, cells);
      }

      double find_rates(const ConstView states,
                        const Box &cells,
                        const std::array<const double *, 3> &inverse_widths,
                        const Place &place,
                        const View each) const override
      {
        return gas->find_rates(states, cells, inverse_widths, place, each);
      }

      void point_fluxes(const ConstView states,
                        const Box &cells,
                        const int direction,
                        const Place &place,
                        const View result) const override
      {
        gas->point_fluxes(states, cells, direction, place, result);
        for (int k = 1; k >= 0; --k)
          copy_cells(
            component_of(result, first + k), cells, 1, component_of(result, n_components() + k));
        for_each_tracer(cells, [&](const Index &cell, const int c) {
          result(cell, c) = result(cell, 0) * states(cell, c) / states(cell, 0);
        });
      }

      void centre_fluxes(const FluxPass &pass) const override { gas->centre_fluxes(pass); }

      bool update(const UpdatePass &pass) const override
      {
        const bool are_finite = update_each(*scalar, pass, first, n_components());
        return gas->update(pass) && are_finite;
      }

      /// The tracers' fluxes follow from that of the mass.
      void first_order_flux(const ConstView averages,
                            const Index &face,
                            const int direction,
                            const Place &place,
                            const View fluxes) const override
      {
        gas->first_order_flux(averages, face, direction, place, fluxes);
      }

    private:
      template <typename Visitor>
      void for_each_tracer(const Box &cells, const Visitor &visit) const
      {
        for (int c = first; c < n_components(); ++c)
          for_each_index(cells, [&](const Index &cell) { visit(cell, c); });
      }

      std::unique_ptr<Physics> gas;
      std::unique_ptr<Physics> scalar;
      int first;
    };
  } // namespace

  std::unique_ptr<Physics> with_tracers(const EquationInfo &info,
                                        std::unique_ptr<Physics> gas,
                                        std::unique_ptr<Physics> scalar)
  {
    return std::make_unique<TracerPhysics>(info, std::move(gas), std::move(scalar));
  }
} // namespace tercet::internal
