#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/equation_traits.h>
#include <tercet/scheme/local/limiters.h>

// An equation's waves and magnitudes, with what stands in for them where it has none.
namespace tercet::internal
{
  /// The differences around a cell, for each variable.
  template <typename Number, std::size_t n>
  using StateSteps = std::array<Steps<Number>, n>;

  /// From the five states along a line through `centre`, which lie `step` apart.
  template <typename Number, std::size_t n>
  StateSteps<Number, n>
  load_steps(const double *centre, const std::ptrdiff_t step, const std::ptrdiff_t stride)
  {
    StateSteps<Number, n> steps;
    TERCET_UNROLL
    for (std::size_t c = 0; c < n; ++c)
      {
        const auto at = [&](const int k) {
          return load<Number>(pinned(centre + k * step) + c * stride);
        };
        steps[c] = {at(-1) - at(-2), at(0) - at(-1), at(1) - at(0), at(2) - at(1)};
      }
    return steps;
  }

  template <typename Equation, typename Number, std::size_t n>
  StateSteps<Number, n> to_waves(const Equation &equation,
                                 const std::array<Number, n> &q,
                                 StateSteps<Number, n> steps,
                                 const int direction)
  {
    if constexpr (has<member::change_to_waves, Equation>)
      {
        TERCET_UNROLL
        for (int k = 0; k < 4; ++k)
          {
            std::array<Number, n> change;
            TERCET_UNROLL
            for (std::size_t c = 0; c < n; ++c)
              change[c] = steps[c][k];
            change = equation.change_to_waves(q, change, direction);
            TERCET_UNROLL
            for (std::size_t c = 0; c < n; ++c)
              steps[c][k] = change[c];
          }
      }
    return steps;
  }

  template <typename Equation, typename Vector>
  Vector from_waves(const Equation &equation, const Vector &q, const Vector &waves, const int d)
  {
    if constexpr (has<member::change_to_waves, Equation>)
      return equation.change_from_waves(q, waves, d);
    else
      return waves;
  }

  template <typename Equation>
  inline constexpr bool has_sizes =
    has<member::squared_scales, Equation> || has<member::scales, Equation>;

  /// The squares of the conserved variables' magnitudes; infinite if they have none.
  template <typename Equation, typename Number, std::size_t n>
  std::array<Number, n> sizes_of(const Equation &equation, const std::array<Number, n> &q)
  {
    std::array<Number, n> sizes;
    if constexpr (has<member::squared_scales, Equation>)
      sizes = equation.squared_scales(q);
    else if constexpr (has<member::scales, Equation>)
      {
        std::array<double, n * lanes<Number>> values{};
        store_state(q, values.data(), lanes<Number>);
        for (int lane = 0; lane < lanes<Number>; ++lane)
          store_state(equation.scales(load_state<double, n>(&values[lane], lanes<Number>)),
                      &values[lane],
                      lanes<Number>);
        sizes = load_state<Number, n>(values.data(), lanes<Number>);
        for (Number &size : sizes)
          size *= size;
      }
    else
      sizes.fill(Number(HUGE_VAL));
    return sizes;
  }

  /// The same for the waves.
  template <typename Equation, typename Vector>
  Vector wave_sizes_of(const Equation &equation, const Vector &q, const int direction)
  {
    Vector sizes;
    if constexpr (has<member::wave_scales, Equation>)
      {
        sizes = equation.wave_scales(q, direction);
        TERCET_UNROLL
        for (auto &size : sizes)
          size *= size;
      }
    else if constexpr (has<member::change_to_waves, Equation>)
      sizes.fill(typename Vector::value_type(HUGE_VAL));
    else
      sizes = sizes_of(equation, q);
    return sizes;
  }

  /// The sizes that cap the waves' α. They are all 0 where any wave outgrows its own, as in light
  /// gas between dense gas. There the neighbours' momentum would swamp the faces, however smooth it
  /// looks, and the velocity would grow from round-off.
  template <typename Equation, typename Number, std::size_t n>
  std::array<Number, n> capping_sizes(const Equation &equation,
                                      const std::array<Number, n> &q,
                                      const StateSteps<Number, n> &waves,
                                      const int direction)
  {
    const std::array<Number, n> sizes = wave_sizes_of(equation, q, direction);
    const auto is_moderate = [&](const std::size_t c) {
      return max(waves[c][1] * waves[c][1], waves[c][2] * waves[c][2]) <= sizes[c];
    };
    auto moderate = is_moderate(0);
    TERCET_UNROLL
    for (std::size_t c = 1; c < n; ++c)
      moderate = moderate && is_moderate(c);
    std::array<Number, n> none;
    none.fill(Number(0.));
    return select_state(moderate, sizes, none);
  }

  /// The squares of differences that are mere round-off.
  template <typename Equation, typename Vector>
  Vector noise_of(const Equation &equation, const Vector &q)
  {
    Vector noise;
    if constexpr (has<member::squared_scales, Equation>)
      {
        noise = equation.squared_scales(q);
        TERCET_UNROLL
        for (auto &square : noise)
          square *= squared_round_off;
      }
    else
      noise.fill(typename Vector::value_type(0.));
    return noise;
  }

  /// The same, but also a hundredth of the largest difference, each against its size. If a variable
  /// that hardly changes could send the others through the limiter, faint noise in it would make
  /// neighbouring rows differ, and a plane shock would not stay plane.
  template <typename Equation, typename Number, std::size_t n>
  std::array<Number, n> negligible_changes(const Equation &equation,
                                           const std::array<Number, n> &q,
                                           const StateSteps<Number, n> &steps,
                                           const std::array<Number, n> &sizes)
  {
    std::array<Number, n> noise = noise_of(equation, q);
    if constexpr (has<member::change_to_waves, Equation> && has_sizes<Equation>)
      {
        constexpr double squared_share = 1e-4;
        Number largest(0.);
        TERCET_UNROLL
        for (std::size_t c = 0; c < n; ++c)
          largest = max(abs(steps[c][1] * steps[c][2]) / sizes[c], largest);
        TERCET_UNROLL
        for (std::size_t c = 0; c < n; ++c)
          noise[c] += (squared_share * largest) * sizes[c];
      }
    return noise;
  }
} // namespace tercet::internal
