#pragma once

#include <tercet/base/number.h>
#include <tercet/scheme/widths.h>

// Each of these is a function H: twice the rise from a cell's average to its face ahead, from the
// differences δ₋ and δ₊ to the neighbours behind and ahead. Section numbers are those of
// Schmidtmann, Buchmüller and Torrilhon; doc/method.md says where and why the forms differ.
namespace tercet::internal
{
  /// The parabola with the three averages (section 2.2).
  struct H3
  {
    template <typename Number>
    Number
    operator()(const Number behind, const Number ahead, const Widths<Number> &h, Number) const
    {
      return h.parabola_behind * behind + h.parabola_ahead * ahead;
    }
  };

  /// The parabola, held within bounds that keep a step from making new extrema (appendix A).
  struct H3L
  {
    template <typename Number>
    Number
    operator()(const Number behind, const Number ahead, const Widths<Number> &h, Number) const
    {
      const Number parabola = times_sign(H3()(behind, ahead, h, Number(0.)), ahead);
      const Number along = times_sign(behind, ahead);
      const Number against = times_sign(along, Number(-1.));
      const Number bound = max(against, min(2. * along, h.cap * abs(ahead)));
      return times_sign(max(Number(0.), min(parabola, bound)), ahead);
    }
  };

  /// H3 where the differences are as small as at a smooth extremum of curvature α, else H3L.
  struct H3Lc
  {
    template <typename Number>
    Number operator()(const Number behind,
                      const Number ahead,
                      const Widths<Number> &h,
                      const Number alpha) const
    {
      // Equality lets constant data skip the limiter when α is 0. Both give 0 there.
      const Number radius = alpha * h.widest_squared;
      const auto smooth = behind * behind + ahead * ahead <= smooth_region * (radius * radius);
      const Number parabola = H3()(behind, ahead, h, alpha);
      if (all(smooth))
        return parabola;
      return select(smooth, parabola, H3L()(behind, ahead, h, alpha));
    }
  };

  /// Section 2.2 to the letter: the limiter for equal widths, on rescaled differences.
  struct H3LcPrinted
  {
    template <typename Number>
    Number operator()(const Number behind,
                      const Number ahead,
                      const Widths<Number> &h,
                      const Number alpha) const
    {
      Widths<Number> equal = h;
      equal.parabola_behind = Number(1. / 3.);
      equal.parabola_ahead = Number(2. / 3.);
      equal.cap = Number(1.5);
      equal.widest_squared = h.mean * h.mean;
      return H3Lc()(behind * (h.slope_behind * h.ahead / h.own),
                    ahead * (h.slope_ahead / h.slope_behind),
                    equal,
                    alpha);
    }
  };

  /// The mean of the two one-sided slopes, with the parabola's weights times `trust(a², b²)` for
  /// the slope a and `trust(b², a²)` for the slope b.
  template <typename Number, typename Trust>
  Number weno3(const Number behind, const Number ahead, const Widths<Number> &h, const Trust &trust)
  {
    const Number a = h.slope_behind * behind;
    const Number b = h.slope_ahead * ahead;
    const Number weight_a = h.ahead * trust(a * a, b * b);
    const Number weight_b = (h.behind + h.own) * trust(b * b, a * a);
    return (weight_a * a + weight_b * b) / (weight_a + weight_b);
  }

  /// Jiang and Shu's weights. Multiplying by the other slope's divisor saves dividing by one's own.
  struct WenoJS3
  {
    template <typename Number>
    Number
    operator()(const Number behind, const Number ahead, const Widths<Number> &h, Number) const
    {
      return weno3(behind, ahead, h, [](const Number &, const Number &other) {
        // Jiang and Shu's, which keeps the weights finite.
        constexpr double epsilon = 1e-6;
        return (epsilon + other) * (epsilon + other);
      });
    }
  };

  /// Don and Borges's weights.
  struct WenoZ3
  {
    template <typename Number>
    Number
    operator()(const Number behind, const Number ahead, const Widths<Number> &h, Number) const
    {
      return weno3(behind, ahead, h, [&](const Number &beta, const Number &other) {
        const Number ratio = (beta - other) / (h.own * h.own + beta);
        return 1. + ratio * ratio;
      });
    }
  };
} // namespace tercet::internal
