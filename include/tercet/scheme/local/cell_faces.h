#pragma once

#include <tercet/base/value_range.h>
#include <tercet/scheme/admissibility.h>
#include <tercet/scheme/local/waves.h>

// A cell's two faces along one direction. Every choice is made lane by lane, so that the bits do
// not depend on which cells share a pack.
namespace tercet::internal
{
  template <typename Number, std::size_t n>
  struct StateRises
  {
    std::array<Number, n> fall;
    std::array<Number, n> rise;

    Rises<Number> of(const std::size_t c) const { return {fall[c], rise[c]}; }

    void set(const std::size_t c, const Rises<Number> &rises)
    {
      fall[c] = rises.fall;
      rise[c] = rises.rise;
    }

    std::array<Number, n> lower_face(std::array<Number, n> q) const
    {
      TERCET_UNROLL
      for (std::size_t c = 0; c < n; ++c)
        q[c] -= fall[c];
      return q;
    }

    std::array<Number, n> upper_face(std::array<Number, n> q) const
    {
      TERCET_UNROLL
      for (std::size_t c = 0; c < n; ++c)
        q[c] += rise[c];
      return q;
    }
  };

  template <typename Limiter, typename Number, std::size_t n, typename Weights>
  StateRises<Number, n> unlimited_rises(const StateSteps<Number, n> &steps, const Weights &w)
  {
    StateRises<Number, n> rises;
    TERCET_UNROLL
    for (std::size_t c = 0; c < n; ++c)
      rises.set(c, Limiter::unlimited(steps[c], w));
    return rises;
  }

  template <typename Equation, typename Number, std::size_t n>
  auto faces_are_admissible(const Equation &equation,
                            const std::array<Number, n> &q,
                            const StateRises<Number, n> &rises)
  {
    if constexpr (has<member::admissible, Equation>)
      return equation.admissible(rises.lower_face(q)) && equation.admissible(rises.upper_face(q));
    else
      return Number(0.) == Number(0.);
  }

  /// How far a scalar's faces may lie from its average. Within this, a substep of half a cell keeps
  /// it in its range: neither can too much flow in, nor too little out.
  template <typename Number>
  Number headroom(const Number &q, const ValueRange &range)
  {
    return max(min(range.greatest - q, q - range.least), Number(0.));
  }

  /// The factor, at most 1, that makes `wanted` fit into `room`.
  template <typename Number>
  Number fitting_factor(const Number &wanted, const Number &room)
  {
    const auto fits = wanted <= room;
    return select(fits, Number(1.), room / select(fits, Number(1.), wanted));
  }

  /// Whether the unlimited faces pass the quick tests, as they do in most cells.
  template <typename Limiter, typename Equation, typename Number, std::size_t n>
  auto needs_no_limiter(const Equation &equation,
                        const std::array<Number, n> &q,
                        const StateSteps<Number, n> &steps,
                        const StateRises<Number, n> &plain,
                        const ValueRange &range)
  {
    const std::array<Number, n> noise = noise_of(equation, q);
    auto passes = faces_are_admissible(equation, q, plain);
    TERCET_UNROLL
    for (std::size_t c = 0; c < n; ++c)
      passes = passes && Limiter::is_idle(steps[c], plain.of(c), noise[c]);
    if constexpr (n == 1)
      passes = passes && max(abs(plain.fall[0]), abs(plain.rise[0])) <= headroom(q[0], range);
    return passes;
  }

  /// A gas's waves measure momentum. Between two denser cells, theirs would give the faces a
  /// velocity far beyond that of any cell, which then grows from round-off.
  template <typename Number, std::size_t n>
  void flatten_light_pocket(const Number &density,
                            const Steps<Number> &steps,
                            StateRises<Number, n> &waves)
  {
    // With 1.5, noise in random densities still grows under MP5.
    constexpr double most_ratio = 1.2;
    const Number around = density + min(-steps[1], steps[2]);
    if (!any(around > most_ratio * density))
      return;
    const Number factor = fitting_factor<Number>(around, most_ratio * density);
    TERCET_UNROLL
    for (std::size_t c = 1; c < n; ++c)
      waves.set(c, {factor * waves.fall[c], factor * waves.rise[c]});
  }

  /// Leaves `rises` unlimited if every conserved variable is idle or smooth and both faces are
  /// admissible. Else it limits the waves one by one.
  template <typename Limiter, typename Equation, typename Number, std::size_t n, typename Weights>
  void limit_rises(const Equation &equation,
                   const std::array<Number, n> &q,
                   const StateSteps<Number, n> &steps,
                   const int direction,
                   const Weights &w,
                   const ValueRange &range,
                   StateRises<Number, n> &rises)
  {
    const std::array<Number, n> sizes = sizes_of(equation, q);
    const std::array<Number, n> noise = negligible_changes(equation, q, steps, sizes);
    auto stays = faces_are_admissible(equation, q, rises);
    TERCET_UNROLL
    for (std::size_t c = 0; c < n; ++c)
      if (const auto idle = Limiter::is_idle(steps[c], rises.of(c), noise[c]);
          Limiter::has_short_switch || any(stays && !idle))
        stays = stays && (idle || Limiter::is_smooth(steps[c], sizes[c], w));

    if (!all(stays))
      {
        const StateSteps<Number, n> waves = to_waves(equation, q, steps, direction);
        const std::array<Number, n> wave_sizes = capping_sizes(equation, q, waves, direction);
        StateRises<Number, n> limited;
        TERCET_UNROLL
        for (std::size_t c = 0; c < n; ++c)
          limited.set(c, Limiter::limited(waves[c], wave_sizes[c], w));
        if constexpr (has<member::squared_scales, Equation>)
          flatten_light_pocket(q[0], steps[0], limited);
        rises = {select_state(stays, rises.fall, from_waves(equation, q, limited.fall, direction)),
                 select_state(stays, rises.rise, from_waves(equation, q, limited.rise, direction))};
      }

    if constexpr (n == 1)
      {
        const Number factor =
          fitting_factor(max(abs(rises.fall[0]), abs(rises.rise[0])), headroom(q[0], range));
        rises.set(0, {factor * rises.fall[0], factor * rises.rise[0]});
      }
  }
} // namespace tercet::internal
