#pragma once

#include <tercet/extension.h>
#include <tercet/scheme/catalogue_entry.h>
#include <tercet/scheme/equation_checks.h>
#include <tercet/scheme/extending.h>

namespace tercet
{
  /// A conservation law of one's own, which a case chooses with `Equation/Name = name`. The same
  /// name may be given once for each dimension.
  ///
  /// `Equation` is a small, copyable type with these members, where `Vector<Number>` stands for
  /// `State<Number, n_components>` and `Number` is a double or a pack of them (see number.h):
  /// @code
  /// static constexpr int dimension, n_components;
  /// static std::vector<std::string> conserved_names();
  /// template <typename Number> Vector<Number> flux(const Vector<Number> &q, int direction) const;
  /// template <typename Number>
  /// WaveSpeeds<Number> wave_speeds(const Vector<Number> &q, int direction) const;
  /// @endcode
  /// The manual's page on the library lists the optional members. None of them may throw.
  template <typename Equation>
  Extension make_equation(const std::string &name, const Equation &equation)
  {
    return Extension([name, equation](internal::Catalogue &catalogue) {
      // An unsound type gets the checks' messages, and none from deep within the kernel.
      if constexpr (internal::check_equation<Equation>())
        {
          const auto make = [equation](const EquationSettings &settings) {
            Equation copy = equation;
            internal::set_constants(internal::keys_of(copy), settings);
            return copy;
          };
          Equation defaults = equation;
          internal::add_equation(catalogue,
                                 internal::equation_entry(name, make),
                                 Equation::n_components,
                                 internal::keys_of(defaults));
        }
    });
  }
} // namespace tercet
