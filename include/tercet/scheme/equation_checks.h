#pragma once

#include <tercet/scheme/equation_traits.h>

// Tells users what their equation's type lacks. An optional member with a wrong signature is an
// error too, since the kernel would otherwise run without it.
namespace tercet::internal
{
  namespace named
  {
    struct Decoy
    {
      int primitive_names, to_primitive, to_conserved, scales, admissible, admissibility_rule,
        normal_component, source, numerical_flux, numerical_flux_name, change_to_waves,
        change_from_waves, wave_scales;
    };

    /// A name is ambiguous in this type if the equation has it, whatever its kind or signature.
    template <typename E>
    struct Both : E, Decoy
    {};

    // clang-format off
    template <typename B> using primitive_names = decltype(&B::primitive_names);
    template <typename B> using to_primitive = decltype(&B::to_primitive);
    template <typename B> using to_conserved = decltype(&B::to_conserved);
    template <typename B> using scales = decltype(&B::scales);
    template <typename B> using admissible = decltype(&B::admissible);
    template <typename B> using admissibility_rule = decltype(&B::admissibility_rule);
    template <typename B> using normal_component = decltype(&B::normal_component);
    template <typename B> using source = decltype(&B::source);
    template <typename B> using numerical_flux = decltype(&B::numerical_flux);
    template <typename B> using numerical_flux_name = decltype(&B::numerical_flux_name);
    template <typename B> using change_to_waves = decltype(&B::change_to_waves);
    template <typename B> using change_from_waves = decltype(&B::change_from_waves);
    template <typename B> using wave_scales = decltype(&B::wave_scales);
    // clang-format on
  } // namespace named

  template <template <typename> typename Name, typename Equation>
  inline constexpr bool mentions = !has<Name, named::Both<Equation>>;

  /// Each of these is a type only if the member takes and gives what the kernel needs.
  namespace sound
  {
    using member::equation;
    using member::state;

    template <typename E, typename Number, typename Result>
    using if_state = std::enable_if_t<std::is_same_v<Result, State<Number, E::n_components>>>;

    // clang-format off
    template <typename E> using sizes =
      std::enable_if_t<(E::dimension >= 1 && E::dimension <= 3 && E::n_components >= 1)>;
    template <typename E, typename N> using flux =
      if_state<E, N, decltype(equation<E>().flux(state<E, N>(), 0))>;
    template <typename E, typename N> using wave_speeds = std::enable_if_t<
      std::is_same_v<decltype(equation<E>().wave_speeds(state<E, N>(), 0)), WaveSpeeds<N>>>;
    template <typename E, typename N> using admissible = std::enable_if_t<
      std::is_same_v<decltype(equation<E>().admissible(state<E, N>())), decltype(N() < N())>>;
    template <typename E, typename N> using source =
      if_state<E, N, decltype(equation<E>().source(state<E, N>()))>;
    template <typename E, typename N> using numerical_flux =
      if_state<E, N, decltype(equation<E>().numerical_flux(state<E, N>(), state<E, N>(), 0))>;
    template <typename E, typename N> using waves = std::void_t<
      if_state<E, N, decltype(equation<E>().change_to_waves(state<E, N>(), state<E, N>(), 0))>,
      if_state<E, N, decltype(equation<E>().change_from_waves(state<E, N>(), state<E, N>(), 0))>>;
    template <typename E, typename N> using wave_scales =
      if_state<E, N, decltype(equation<E>().wave_scales(state<E, N>(), 0))>;
    template <typename E> using scales = if_state<E, double, member::scales<E>>;
    template <typename E> using primitives = std::void_t<member::primitive_names<E>,
                                                         if_state<E, double, member::to_primitive<E>>,
                                                         if_state<E, double, member::to_conserved<E>>>;
    template <typename E> using admissibility_rule = decltype(std::string(E::admissibility_rule));
    template <typename E> using numerical_flux_name = decltype(std::string(E::numerical_flux_name));
    template <typename E> using normal_component = std::enable_if_t<
      (E::normal_component(0) >= 0 && E::normal_component(0) < E::n_components &&
       E::normal_component(E::dimension - 1) >= 0 &&
       E::normal_component(E::dimension - 1) < E::n_components)>;
    // clang-format on
  } // namespace sound

  template <template <typename, typename> typename Use, typename Equation, typename = void>
  inline constexpr bool has_pointwise = false;

  template <template <typename, typename> typename Use, typename Equation>
  inline constexpr bool
    has_pointwise<Use, Equation, std::void_t<Use<Equation, double>, Use<Equation, Pack>>> = true;

  template <typename E>
  constexpr bool check_required_members()
  {
    constexpr bool names = has<member::conserved_names, E>;
    static_assert(names,
                  "Tercet: an equation needs 'static std::vector<std::string> conserved_names()'.");

    constexpr bool flux = has_pointwise<sound::flux, E>;
    static_assert(flux,
                  "Tercet: an equation needs 'template <typename Number> State<Number, n> "
                  "flux(const State<Number, n> &q, int direction) const'.");

    constexpr bool speeds = has_pointwise<sound::wave_speeds, E>;
    static_assert(speeds,
                  "Tercet: an equation needs 'template <typename Number> WaveSpeeds<Number> "
                  "wave_speeds(const State<Number, n> &q, int direction) const'.");
    return names && flux && speeds;
  }

  template <typename E>
  constexpr bool check_optional_members()
  {
    constexpr bool primitives =
      has<sound::primitives, E> ||
      !(mentions<named::primitive_names, E> || mentions<named::to_primitive, E> ||
        mentions<named::to_conserved, E>);
    static_assert(primitives,
                  "Tercet: primitive variables need all of 'static std::vector<std::string> "
                  "primitive_names()', 'State<double, n> to_primitive(const State<double, n> &) "
                  "const' and 'State<double, n> to_conserved(const State<double, n> &) const'.");

    constexpr bool admissible =
      (has_pointwise<sound::admissible, E> ||
       !(mentions<named::admissible, E> || mentions<named::admissibility_rule, E>)) &&
      (has<sound::admissibility_rule, E> || !mentions<named::admissibility_rule, E>);
    static_assert(admissible,
                  "Tercet: admissibility needs 'template <typename Number> auto admissible(const "
                  "State<Number, n> &q) const', which returns a comparison of Numbers, and may add "
                  "'static constexpr const char *admissibility_rule'.");

    constexpr bool wall = has<sound::normal_component, E> || !mentions<named::normal_component, E>;
    static_assert(wall,
                  "Tercet: walls need 'static constexpr int normal_component(int direction)', "
                  "which returns a number from 0 to n_components - 1.");

    constexpr bool source = has_pointwise<sound::source, E> || !mentions<named::source, E>;
    static_assert(source,
                  "Tercet: a source needs 'template <typename Number> State<Number, n> "
                  "source(const State<Number, n> &q) const'.");

    constexpr bool flux =
      (has_pointwise<sound::numerical_flux, E> && has<sound::numerical_flux_name, E>) ||
      !(mentions<named::numerical_flux, E> || mentions<named::numerical_flux_name, E>);
    static_assert(flux,
                  "Tercet: a numerical flux needs both 'static constexpr const char "
                  "*numerical_flux_name' and 'template <typename Number> State<Number, n> "
                  "numerical_flux(const State<Number, n> &left, const State<Number, n> &right, "
                  "int direction) const'.");

    constexpr bool scales = has<sound::scales, E> || !mentions<named::scales, E>;
    static_assert(
      scales, "Tercet: scales need 'State<double, n> scales(const State<double, n> &q) const'.");
    return primitives && admissible && wall && source && flux && scales;
  }

  template <typename E>
  constexpr bool check_eigenvectors()
  {
    constexpr bool waves =
      has_pointwise<sound::waves, E> ||
      !(mentions<named::change_to_waves, E> || mentions<named::change_from_waves, E> ||
        mentions<named::wave_scales, E>);
    static_assert(waves,
                  "Tercet: eigenvectors need both change_to_waves and change_from_waves, each as "
                  "'template <typename Number> State<Number, n> name(const State<Number, n> &q, "
                  "const State<Number, n> &change, int direction) const'.");

    constexpr bool scales =
      has_pointwise<sound::wave_scales, E> || !mentions<named::wave_scales, E>;
    static_assert(scales,
                  "Tercet: the waves' scales need 'template <typename Number> State<Number, n> "
                  "wave_scales(const State<Number, n> &q, int direction) const'.");
    return waves && scales;
  }

  /// Fails to compile, and returns false, unless the kernel can use all that the type offers.
  template <typename E>
  constexpr bool check_equation()
  {
    static_assert(!std::is_final_v<E>, "Tercet: an equation's type must not be final.");
    static_assert(has<sound::sizes, E>,
                  "Tercet: an equation needs 'static constexpr int dimension', from 1 to 3, and "
                  "'static constexpr int n_components', at least 1.");
    if constexpr (has<sound::sizes, E> && !std::is_final_v<E>)
      return check_required_members<E>() && check_optional_members<E>() && check_eigenvectors<E>();
    else
      return false;
  }
} // namespace tercet::internal
