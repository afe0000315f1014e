#include <tercet/base/features.h>
#include <tercet/formulas/function.h>
#include <tercet/terms/diffusive_fluxes.h>
#include <tercet/terms/terms.h>

#include <algorithm>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// Viscosity with conduction, and the diffusion of tracers or of a scalar. doc/method.md has
    /// the formulas.
    class Diffusion : public Term
    {
    public:
      Diffusion(const Settings &settings, const Gas *gas, Physics &physics)
        : physics(physics)
        , gas(gas != nullptr ? std::optional(*gas) : std::nullopt)
        , prandtl(settings.equation.prandtl)
        , is_even(settings.mesh.geometry == Geometry::cartesian)
      {
        reach = 2;
        limits_steps = keeps_uniform_states = true;

        FieldCounts &counts = physics.terms.fields;
        counts.near += gas != nullptr ? physics.n_components() : 0;

        const auto make = [&](std::optional<Coefficient> &coefficient,
                              const char *key,
                              const LawFunction &function,
                              const Coefficient::Kind kind) {
          const Formula formula = formula_of(function, physics.n_components());
          keeps_uniform_states &= !formula.depends_on_position() && !formula.depends_on(time_input);
          diffusivity_varies_in_time |= formula.depends_on(time_input);
          coefficient.emplace(KeyedFormula{locate(settings, key), formula}, kind, gas, physics);
        };
        const EquationSettings &equation = settings.equation;
        if (equation.diffusivity && (gas == nullptr || physics.info.n_tracers > 0))
          make(diffusivity,
               "Equation/Diffusivity",
               equation.diffusivity,
               gas != nullptr ? Coefficient::Kind::of_tracers : Coefficient::Kind::of_scalar);
        if (equation.viscosity && gas != nullptr)
          {
            make(viscosity, "Equation/Viscosity", equation.viscosity, Coefficient::Kind::viscosity);
            needs_walls = true;
            has_source = settings.mesh.geometry != Geometry::cartesian;
            hoop = has_source ? physics.n_components() + counts.on_faces++ : 0;
          }
        for (int d = 0; d < physics.dimension(); ++d)
          is_even &= !is_uneven(settings.mesh, d);
      }

      void derive(const BlockStage &stage, const Box &wide, const Box &near) override
      {
        if (gas && !near.empty())
          find_gas_shifts(*gas, physics, stage, near);
        for (std::optional<Coefficient> *coefficient : {&viscosity, &diffusivity})
          if (*coefficient)
            {
              (*coefficient)->evaluate(stage, wide);
              if (!near.empty())
                (*coefficient)->find_shifts(stage, near);
            }
      }

      void add_fluxes(const BlockStage &stage, const FaceRows &rows) override
      {
        if (viscosity)
          {
            viscosity->prepare_faces(stage, rows);
            add_viscous_fluxes({physics, stage, rows, viscosity->fields(), is_even}, prandtl, hoop);
          }
        if (diffusivity)
          {
            diffusivity->prepare_faces(stage, rows);
            add_diffusive_fluxes({physics, stage, rows, diffusivity->fields(), is_even});
          }
      }

      /// The hoop stress, from the mean of its values on the two faces.
      void add_sources(const BlockStage &stage,
                       const Box &cells,
                       const std::array<ConstView, 3> &fluxes,
                       const View sources) override
      {
        if (!has_source)
          return;
        const int d = physics.dimension() - 1;
        sweep(cells,
              physics.vectorize,
              [=, columns = Columns(stage.widths), stress = component_of(fluxes[d], hoop)](
                auto number) {
                using Number = decltype(number);
                for_each_row(cells, [&](const Index &row) {
                  for_each_pack_once<Number>(cells, [&](const std::ptrdiff_t i, const auto &out) {
                    const auto excess = [&](const int side) {
                      return columns.at<Number>(d, WidthTable::excess_area + side, row, i);
                    };
                    out.add(0.5 *
                              (load<Number>(stress(row) + i) +
                               load<Number>(stress(moved(row, d, 1)) + i)) *
                              (excess(0) - excess(1)),
                            &sources(row, 1 + d) + i);
                  });
                });
              });
      }

      void raise_rates(const BlockStage &stage, const Box &cells, TermRates &rates) override
      {
        raise(rates,
              [&](Coefficient &coefficient) { return coefficient.rate_in_cells(stage, cells); });
      }

      void read_diffusivities(const BlockStage &stage, const Box &cells, const View result) override
      {
        if (diffusivity)
          diffusivity->read_diffusivity(stage, cells, result);
        if (viscosity)
          viscosity->read_diffusivity(stage, cells, component_of(result, 1));
      }

      void raise_stage_rates(const BlockStage &stage,
                             const Box &cells,
                             const std::array<ConstView, 3> &fluxes,
                             TermRates &rates) override
      {
        raise(rates, [&](const Coefficient &coefficient) {
          return gas || !coefficient.fields().constant
                   ? coefficient.rate_at_faces(stage, cells, fluxes)
                   : 0.;
        });
      }

    private:
      /// Momentum diffuses at up to 4/3 of the kinematic viscosity, and heat at γ/Pr times it.
      template <typename Reader>
      void raise(TermRates &rates, const Reader &rate_of)
      {
        if (viscosity)
          rates.diffusion = std::max(rates.diffusion,
                                     std::max(4. / 3., gas->gamma / prandtl) * rate_of(*viscosity));
        if (diffusivity)
          rates.diffusion = std::max(rates.diffusion, rate_of(*diffusivity));
      }

      const Physics &physics;
      std::optional<Gas> gas;
      double prandtl;
      bool is_even;
      int hoop = 0;
      std::optional<Coefficient> viscosity;
      std::optional<Coefficient> diffusivity;
    };
  } // namespace

  void add_diffusion(const Settings &settings, const Gas *gas, Physics &physics)
  {
    if (has_diffusion(settings))
      physics.terms.add(std::make_unique<Diffusion>(settings, gas, physics));
  }
} // namespace tercet::internal
