#pragma once

#include <tercet/base/number.h>
#include <tercet/base/vocabulary.h>
#include <tercet/scheme/numerical_fluxes.h>

#include <type_traits>
#include <utility>

// Finds out which members an equation's type has.
namespace tercet::internal
{
  template <template <typename> typename Use, typename Type, typename = void>
  inline constexpr bool has = false;

  template <template <typename> typename Use, typename Type>
  inline constexpr bool has<Use, Type, std::void_t<Use<Type>>> = true;

  namespace member
  {
    template <typename E>
    const E &equation();

    template <typename E, typename Number = double>
    const State<Number, E::n_components> &state();

    // clang-format off
    template <typename E> using conserved_names = decltype(E::conserved_names());
    template <typename E> using primitive_names = decltype(E::primitive_names());
    template <typename E> using to_primitive = decltype(equation<E>().to_primitive(state<E>()));
    template <typename E> using to_conserved = decltype(equation<E>().to_conserved(state<E>()));
    template <typename E> using scales = decltype(equation<E>().scales(state<E>()));
    template <typename E> using admissible = decltype(equation<E>().admissible(state<E>()));
    template <typename E> using admissibility_rule = decltype(E::admissibility_rule);
    template <typename E> using normal_component = decltype(E::normal_component(0));
    template <typename E> using source = decltype(equation<E>().source(state<E>()));
    template <typename E> using has_source = decltype(equation<E>().has_source());
    template <typename E> using source_is_linear = std::enable_if_t<E::source_is_linear>;
    template <typename E> using flux_is_linear = std::enable_if_t<E::flux_is_linear>;
    template <typename E> using numerical_flux =
      decltype(equation<E>().numerical_flux(state<E>(), state<E>(), 0));
    template <typename E> using numerical_flux_name = decltype(E::numerical_flux_name);
    template <typename E> using shock_sensor = decltype(equation<E>().shock_sensor(state<E>()));
    template <typename E> using change_to_waves =
      decltype(equation<E>().change_to_waves(state<E>(), state<E>(), 0));
    template <typename E> using wave_scales = decltype(equation<E>().wave_scales(state<E>(), 0));
    template <typename E> using squared_scales = decltype(equation<E>().squared_scales(state<E>()));
    template <typename E> using sloped_variables =
      decltype(equation<E>().sloped_variables(state<E>()));
    // clang-format on
  } // namespace member

  template <typename Equation>
  EquationInfo describe(const std::string &name)
  {
    EquationInfo info;
    info.name = name;
    info.dimension = Equation::dimension;
    info.primitive = info.conserved = Equation::conserved_names();
    if constexpr (has<member::primitive_names, Equation>)
      info.primitive = Equation::primitive_names();
    if constexpr (has<member::normal_component, Equation>)
      for (int d = 0; d < Equation::dimension; ++d)
        info.zero_by_default.push_back(info.primitive.at(Equation::normal_component(d)));

    if constexpr (has<member::shock_sensor, Equation>)
      info.fluxes.push_back(Equation::numerical_flux_name + std::string("-HLL"));
    if constexpr (has<member::numerical_flux, Equation>)
      info.fluxes.emplace_back(Equation::numerical_flux_name);
    for (const std::string &flux : general_flux_names())
      info.fluxes.push_back(flux);
    return info;
  }
} // namespace tercet::internal
