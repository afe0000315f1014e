#pragma once

#include <tercet/equation_keys.h>
#include <tercet/scheme/catalogue.h>
#include <tercet/scheme/equation_traits.h>

// Adds users' entries to a catalogue. A name that is taken or unusable throws an InputError.
namespace tercet::internal
{
  void add_equation(Catalogue &catalogue,
                    Catalogue::EquationEntry entry,
                    int n_components,
                    const EquationKeys &keys);
  void add_reconstruction(Catalogue &catalogue, Catalogue::ReconstructionEntry entry);

  template <typename Equation>
  using declare_keys_member =
    decltype(std::declval<Equation &>().declare_keys(std::declval<EquationKeys &>()));

  /// They point into `equation`.
  template <typename Equation>
  EquationKeys keys_of([[maybe_unused]] Equation &equation)
  {
    EquationKeys keys;
    if constexpr (has<declare_keys_member, Equation>)
      equation.declare_keys(keys);
    return keys;
  }

  void set_constants(const EquationKeys &keys, const EquationSettings &settings);
} // namespace tercet::internal
