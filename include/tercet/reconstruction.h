#pragma once

#include <tercet/extension.h>
#include <tercet/scheme/extending.h>
#include <tercet/scheme/reconstructor_for.h>
#include <tercet/scheme/widths.h>

namespace tercet
{
  /// A reconstruction of one's own, which a case chooses with `Scheme/Reconstruction = name`.
  ///
  /// `function` is the H that gives twice the rise from a cell's average to its face ahead:
  /// @code
  /// template <typename Number>
  /// Number operator()(Number behind, Number ahead, const Widths<Number> &h, double alpha) const;
  /// @endcode
  /// `behind` is the cell's average less that of the neighbour behind it, `ahead` is the average of
  /// the neighbour ahead less the cell's, and `alpha` is the cell's own α, or the variable's in
  /// the paper's variant. H must be odd in the pair of differences, and must not throw. A generic
  /// lambda will do. If `alpha` is a `Number` instead, the local variant calls H with whole packs.
  template <typename Function>
  Extension make_reconstruction(const std::string &name, const Function &function)
  {
    using internal::Pack;
    constexpr bool is_sound =
      std::is_invocable_r_v<double, const Function &, double, double, Widths<double>, double> &&
      std::disjunction_v<
        std::is_invocable_r<Pack, const Function &, Pack, Pack, Widths<Pack>, double>,
        std::is_invocable_r<Pack, const Function &, Pack, Pack, Widths<Pack>, Pack>>;
    static_assert(is_sound,
                  "Tercet: a reconstruction needs 'template <typename Number> Number operator()("
                  "Number behind, Number ahead, const Widths<Number> &h, double alpha) const'.");

    return Extension([name, function](internal::Catalogue &catalogue) {
      if constexpr (is_sound)
        internal::add_reconstruction(
          catalogue, {name, std::make_shared<internal::ReconstructorFor<Function>>(function)});
    });
  }
} // namespace tercet
