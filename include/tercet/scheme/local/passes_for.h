#pragma once

#include <tercet/scheme/local/face_pass.h>
#include <tercet/scheme/local/flux_pass.h>
#include <tercet/scheme/local/split_pass.h>

namespace tercet::internal
{
  /// Turns an equation's pointwise functions into the local variant's passes.
  template <typename Equation>
  class LocalPassesFor : public LocalPasses
  {
  public:
    /// `physics` owns this, and chooses the flux and the number type.
    LocalPassesFor(const Equation &equation, const Physics &physics)
      : equation(equation)
      , physics(physics)
    {}

    void reconstruct(const LocalLimiter limiter, const FacePass &pass) const override
    {
      if (limiter == LocalLimiter::mp5)
        reconstruct_with<LocalMP5>(pass);
      else if (pass.widths->is_uniform() && physics.vectorize && pass.cells.size(0) >= lanes<Pack>)
        reconstruct_on_even_widths(pass);
      else
        reconstruct_with<LocalH3Lc>(pass);
    }

    void decompose(const FacePass &pass, const WaveArrays &waves) const override
    {
      run(pass.cells, pass.direction, [pass, waves](const Equation &law, auto number, auto d) {
        run_decomposition<decltype(number), decltype(d)::value>(law, pass, waves);
      });
    }

    void recompose(const FacePass &pass, const WaveArrays &waves) const override
    {
      run(pass.cells, pass.direction, [pass, waves](const Equation &law, auto number, auto d) {
        run_recomposition<decltype(number), decltype(d)::value>(law, pass, waves);
      });
    }

    int n_derived() const override
    {
      return count_sloped<Equation>() + (has<member::shock_sensor, Equation> ? 1 : 0);
    }

    void derive(const ConstView averages, const Box &cells, const View derived) const override
    {
      sweep(cells, physics.vectorize, [=, law = equation](auto number) {
        run_derivation<decltype(number)>(law, averages, cells, derived);
      });
    }

    void correct([[maybe_unused]] const CorrectionPass &pass) const override
    {
      if constexpr (dim > 1 && !has<member::flux_is_linear, Equation>)
        run(pass.cells, pass.direction, [pass](const Equation &law, auto number, auto d) {
          run_correction_pass<decltype(number), decltype(d)::value>(law, pass);
        });
    }

    void fluxes(const LocalFluxPass &pass) const override
    {
      constexpr int last_kind = has<member::numerical_flux, Equation> ? own_flux : own_flux - 1;
      with_constant<0, last_kind>(physics.flux.kind, [&](auto kind) {
        run(pass.faces,
            pass.direction,
            [pass,
             senses_shocks = physics.flux.has_sensor](const Equation &law, auto number, auto d) {
              run_local_flux_pass<decltype(number), decltype(d)::value, decltype(kind)::value>(
                law, pass, senses_shocks);
            });
      });
    }

    void split(const SplitPass &pass) const override
    {
      run_flattened<Pack>(
        [pass, law = equation](Pack) { FamilyPack<Equation>(law, pass).store_children(); });
    }

  private:
    static constexpr int dim = Equation::dimension;

    /// Sweeps `pass(equation, Number(), direction)` with the direction as a constant.
    template <typename Pass>
    void run(const Box &box, const int direction, const Pass &pass) const
    {
      with_constant<0, dim - 1>(direction, [&](auto d) {
        sweep(box, physics.vectorize, [pass, law = equation](auto number) {
          pass(law, number, decltype(d)());
        });
      });
    }

    template <typename Limiter>
    void reconstruct_with(const FacePass &pass) const
    {
      run(pass.cells, pass.direction, [pass](const Equation &law, auto number, auto d) {
        run_face_pass<decltype(number), decltype(d)::value, Limiter, false>(law, pass);
      });
    }

    /// The commonest case is worth code of its own, for packs.
    void reconstruct_on_even_widths(const FacePass &pass) const
    {
      with_constant<0, dim - 1>(pass.direction, [&](auto d) {
        run_flattened<Pack>([pass, law = equation](Pack) {
          run_face_pass<Pack, decltype(d)::value, LocalH3Lc, true>(law, pass);
        });
      });
    }

    Equation equation;
    const Physics &physics;
  };

  /// A function of its own, so that an equation's passes can be compiled apart from the rest.
  template <typename Equation>
  std::unique_ptr<LocalPasses> make_local_passes(const Equation &equation, const Physics &physics)
  {
    return std::make_unique<LocalPassesFor<Equation>>(equation, physics);
  }
} // namespace tercet::internal
