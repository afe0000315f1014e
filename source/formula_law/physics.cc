#include <tercet/formula_law/face_fluxes.h>
#include <tercet/formula_law/medium.h>
#include <tercet/formula_law/physics.h>
#include <tercet/formulas/function.h>
#include <tercet/scheme/numerical_fluxes.h>
#include <tercet/scheme/rate_sum.h>

#include <algorithm>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    class FormulaPasses : public LocalPasses
    {
    public:
      FormulaPasses(const Physics &physics, const Physics &scalar, FaceFluxes &face_fluxes)
        : physics(physics)
        , scalar(*scalar.local_passes)
        , face_fluxes(face_fluxes)
      {}

      void reconstruct(const LocalLimiter limiter, const FacePass &pass) const override
      {
        for (int c = 0; c < physics.n_components(); ++c)
          scalar.reconstruct(limiter, part_of(pass, c));
      }

      void decompose(const FacePass &pass, const WaveArrays &waves) const override
      {
        for (int c = 0; c < physics.n_components(); ++c)
          scalar.decompose(part_of(pass, c), part_of(waves, c));
      }

      void recompose(const FacePass &pass, const WaveArrays &waves) const override
      {
        for (int c = 0; c < physics.n_components(); ++c)
          scalar.recompose(part_of(pass, c), part_of(waves, c));
      }

      // The order-fix is part of the fluxes, and so is the test of the faces.
      int n_derived() const override { return 0; }
      void derive(ConstView, const Box &, View) const override {}
      void correct(const CorrectionPass &) const override {}

      void fluxes(const LocalFluxPass &pass) const override { face_fluxes.averages(pass); }

      void split(const SplitPass &pass) const override
      {
        for (int c = 0; c < physics.n_components(); ++c)
          scalar.split({component_of(pass.coarse, c),
                        pass.parents,
                        pass.widths,
                        pass.range,
                        component_of(pass.families, c),
                        component_of(pass.deviations, c)});
      }

    private:
      static FacePass part_of(FacePass pass, const int c)
      {
        pass.averages = component_of(pass.averages, c);
        pass.deviations = component_of(pass.deviations, c);
        pass.lower_faces = component_of(pass.lower_faces, c);
        pass.upper_faces = component_of(pass.upper_faces, c);
        return pass;
      }

      static WaveArrays part_of(WaveArrays waves, const int c)
      {
        for (View *view : {&waves.below, &waves.above, &waves.alpha, &waves.fall, &waves.rise})
          *view = component_of(*view, c);
        return waves;
      }

      const Physics &physics;
      const LocalPasses &scalar;
      FaceFluxes &face_fluxes;
    };

    class FormulaPhysics : public Physics
    {
    public:
      FormulaPhysics(const EquationInfo &description,
                     const FormulaLaw &law,
                     const Settings &settings,
                     std::unique_ptr<Physics> plain)
        : scalar(std::move(plain))
        , zeros(longest_stretch)
      {
        info = description;
        flux.kind =
          flux_kind_of(settings.scheme.flux.empty() ? info.fluxes[0] : settings.scheme.flux);
        admissibility_rule = "it must be finite";
        if (law.admissible)
          {
            const FormulaFunction *known = formulas_of(settings.equation.admissible);
            admissibility_rule =
              "it must pass Equation/Admissible" +
              (known != nullptr ? ", " + known->record.substr(0, known->record.find(';')) : "");
            test.emplace(std::vector{law.admissible->formula}, longest_stretch);
          }

        for (int d = 0; d < dimension(); ++d)
          {
            laws.emplace_back(law.along(d), *this);
            speeds.emplace_back(law.speeds[d], *this);
            if (!law.speeds_are_exact)
              flux.speed_keys.push_back(law.speeds[d].front().key);
            for (const KeyedFormula &part : law.along(d))
              {
                flux.varies_in_space |= part.formula.depends_on_position();
                flux.varies_in_time |= part.formula.depends_on(time_input);
              }
          }
        if (is_local(settings.scheme))
          flux.medium = medium_of(law, dimension());
        face_fluxes.emplace(law, *this);
        local_passes = std::make_shared<FormulaPasses>(*this, *scalar, *face_fluxes);
      }

      void tune(const bool on_packs, const RateWeights &weights) override
      {
        Physics::tune(on_packs, weights);
        scalar->tune(on_packs, weights);
      }

      void to_primitive(const ConstView from, const Box &cells, const View to) const override
      {
        if (from.data != to.data)
          copy_cells(from, cells, n_components(), to);
      }

      void to_conserved(const ConstView from, const Box &cells, const View to) const override
      {
        to_primitive(from, cells, to);
      }

      void raise_scales(const ConstView states, const Box &cells, double *largest) const override
      {
        for (int c = 0; c < n_components(); ++c)
          scalar->raise_scales(component_of(states, c), cells, largest + c);
      }

      bool admissible(const ConstView states, const Box &cells) const override
      {
        // Whatever is not finite leaves a sum that is not.
        Pack total(0.);
        for_each_row(cells, [&](const Index &row) {
          const auto add = [&total,
                            q = states(row) + cells.begin[0],
                            stride = states.component_stride,
                            n = n_components()](auto number, const int i) {
            auto sum = load<decltype(number)>(q + i);
            for (int c = 1; c < n; ++c)
              sum += load<decltype(number)>(q + c * stride + i);
            total += Pack(0. * sum);
          };
          for_each_once(cells.size(0), add);
        });
        return all(total == Pack(0.)) && passes_test(states, cells);
      }

      double find_rates(const ConstView states,
                        const Box &cells,
                        const std::array<const double *, 3> &inverse_widths,
                        const Place &place,
                        const View each) const override
      {
        Pack largest(0.);
        for_each_stretch(cells, [&](const Index &first, const int count) {
          for (LawRows &law : speeds)
            law(points_of(
              place.centres, place.time, first, count, states(first), states.component_stride));

          for_each_once(count, [&](auto number, const int i) {
            using Number = decltype(number);
            RateSum<Number> sum;
            for (int d = 0; d < dimension(); ++d)
              sum.add({load<Number>(speeds[d][0] + i), load<Number>(speeds[d][1] + i)},
                      load_along<Number>(d, inverse_widths[d], first, first[0] + i));
            const Number rate = sum.weighted(rate_weights);
            if (each)
              store<Number>(rate, each(first) + i);
            largest = max(Pack(rate), largest);
          });
        });
        return largest_lane(largest);
      }

      void point_fluxes(const ConstView states,
                        const Box &cells,
                        const int direction,
                        const Place &place,
                        const View result) const override
      {
        for_each_stretch(cells, [&](const Index &first, const int count) {
          laws[direction](points_of(
            place.centres, place.time, first, count, states(first), states.component_stride));
          for (int c = 0; c < n_components() + 2; ++c)
            std::copy_n(laws[direction][c], count, &result(first, c));
        });
      }

      void centre_fluxes(const FluxPass &pass) const override { face_fluxes->at_centres(pass); }

      bool update(const UpdatePass &pass) const override
      {
        return update_each(*scalar, pass, 0, n_components()) &&
               passes_test(pass.result, pass.cells);
      }

      void first_order_flux(const ConstView averages,
                            const Index &face,
                            const int direction,
                            const Place &place,
                            const View fluxes) const override
      {
        face_fluxes->first_order(averages, face, direction, place, fluxes);
      }

    private:
      bool passes_test(const ConstView states, const Box &cells) const
      {
        Pack failures(0.);
        if (test)
          for_each_stretch(cells, [&](const Index &first, const int count) {
            (*test)({count, zeros.data(), 0., 0., 0., states(first), states.component_stride});
            for_each_once(count, [&failures, values = (*test)[0]](auto number, const int i) {
              using Number = decltype(number);
              failures = max(
                Pack(select(abs(load<Number>(values + i)) > Number(0.), Number(0.), Number(1.))),
                failures);
            });
          });
        return all(failures == Pack(0.));
      }

      std::unique_ptr<Physics> scalar;
      std::vector<double> zeros;
      // Evaluating changes nothing but their scratch.
      mutable std::optional<RowEvaluator> test;
      mutable std::vector<LawRows> laws;
      mutable std::vector<LawRows> speeds;
      mutable std::optional<FaceFluxes> face_fluxes;
    };
  } // namespace

  std::unique_ptr<Physics> make_formula_physics(const EquationInfo &info,
                                                const FormulaLaw &law,
                                                const Settings &settings,
                                                std::unique_ptr<Physics> scalar)
  {
    return std::make_unique<FormulaPhysics>(info, law, settings, std::move(scalar));
  }

  bool update_each(const Physics &scalar, const UpdatePass &pass, const int first, const int end)
  {
    bool finite = true;
    for (int c = first; c < end; ++c)
      {
        UpdatePass part = pass;
        for (ConstView &fluxes : part.fluxes)
          fluxes = component_of(fluxes, c);
        for (ConstView *view : {&part.sources, &part.state, &part.start})
          *view = component_of(*view, c);
        part.result = component_of(pass.result, c);
        finite &= scalar.update(part);
      }
    return finite;
  }
} // namespace tercet::internal
