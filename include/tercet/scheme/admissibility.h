#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/equation_traits.h>

#include <limits>

namespace tercet::internal
{
  /// Whether a state is finite and admissible.
  template <typename Equation, typename Number, std::size_t n>
  auto is_sound([[maybe_unused]] const Equation &equation, const std::array<Number, n> &q)
  {
    Number sum = q[0];
    TERCET_UNROLL
    for (std::size_t c = 1; c < n; ++c)
      sum += q[c];
    const auto finite = abs(sum) <= Number(std::numeric_limits<double>::max());
    if constexpr (has<member::admissible, Equation>)
      return finite && equation.admissible(q);
    else
      return finite;
  }

  /// `candidate` in the lanes where it is admissible, and `fallback()` in the others.
  template <typename Equation, typename Vector, typename Fallback>
  Vector admissible_or(const Equation &equation, const Vector &candidate, const Fallback &fallback)
  {
    if constexpr (has<member::admissible, Equation>)
      {
        const auto sound = equation.admissible(candidate);
        if (__builtin_expect(!all(sound), false))
          return select_state(sound, candidate, fallback());
      }
    return candidate;
  }
} // namespace tercet::internal
