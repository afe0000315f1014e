#pragma once

#include <tercet/scheme/local/cell_faces.h>
#include <tercet/scheme/local/correction_pass.h>
#include <tercet/scheme/numerical_fluxes.h>

namespace tercet::internal
{
  /// A numerical flux may come in two halves: what it needs of each side, and the rest.
  template <typename Equation>
  using two_halves = decltype(member::equation<Equation>().side_of(member::state<Equation>(), 0).c);

  /// What the order-fix may add to a scalar's flux without taking a cell out of its range: the
  /// headroom that the two face values have left, at half the speed, since a flux like Burgers'
  /// moves the values only so fast.
  template <typename Number, typename Equation>
  Number room_for_fix(const Equation &equation,
                      const ValueRange &range,
                      const std::array<Number, 2> &averages,
                      const std::array<State<Number, 1>, 2> &faces,
                      const int d)
  {
    const auto left_over = [&](const int s) {
      return headroom(averages[s], range) - abs(faces[s][0] - averages[s]);
    };
    return (0.5 * max(signal_speed(equation, faces[0], d), signal_speed(equation, faces[1], d))) *
           max(min(left_over(0), left_over(1)), Number(0.));
  }

  /// The numerical flux of the face averages, plus the mean of the two cells' corrections. With
  /// `senses_shocks` it is HLL where a shock crosses the face, since there a flux that keeps
  /// contacts sharp lets the front wrinkle (Quirk, 1994).
  template <typename Number, int d, int kind, typename Equation>
  void
  run_local_flux_pass(const Equation &equation, const LocalFluxPass &p, const bool senses_shocks)
  {
    constexpr int n = Equation::n_components;
    const std::ptrdiff_t stride = p.fluxes.component_stride;
    const double *share_of_below = p.widths->column(WidthTable::share);
    const double *share_of_above = p.widths->column(WidthTable::share + 1) - 1;
    const ConstView &corrections = p.corrections ? p.corrections : p.upper_faces;
    [[maybe_unused]] double *sides = p.room({});
    [[maybe_unused]] Prefetch prefetch = p.prefetch;

    for_each_row(p.faces, [&](const Index &row) {
      const double *from_left = p.upper_faces(moved(row, d, -1));
      const double *from_right = p.lower_faces(row);
      const double *below = corrections(moved(row, d, -1));
      const double *above = corrections(row);
      double *fluxes = p.fluxes(row);

      const auto left_at = [&](const std::ptrdiff_t i) {
        return load_state<Number, n>(from_left + i, stride);
      };
      const auto right_at = [&](const std::ptrdiff_t i) {
        return load_state<Number, n>(from_right + i, stride);
      };

      // A loop of its own for the square roots leaves two short chains of operations, which a
      // processor can overlap from pack to pack.
      constexpr bool is_split = kind == own_flux && has<two_halves, Equation>;
      if constexpr (is_split)
        for_each_pack<Number>(p.faces, [&](const std::ptrdiff_t i) {
          prefetch.next_lines<Number, lanes<Number> * n / (8 * Equation::dimension) + 1>();
          const auto l = equation.side_of(left_at(i), d);
          const auto r = equation.side_of(right_at(i), d);
          store_state(State<Number, 6>{l.u, l.p, l.c, r.u, r.p, r.c}, sides + i, stride);
        });

      for_each_pack<Number>(p.faces, [&](const std::ptrdiff_t i) {
        State<Number, n> flux;
        if constexpr (is_split)
          {
            const auto s = load_state<Number, 6>(sides + i, stride);
            flux = equation.flux_between(
              left_at(i), right_at(i), {s[0], s[1], s[2]}, {s[3], s[4], s[5]}, d);
          }
        else
          flux = numerical_flux<kind>(equation, left_at(i), right_at(i), d);

        if (Equation::dimension > 1 && kind == own_flux && senses_shocks)
          if (const auto shock = max(load<Number>(below + i + n * stride),
                                     load<Number>(above + i + n * stride)) > Number(0.);
              __builtin_expect(any(shock), false))
            flux =
              select_state(shock, general_flux<HLL>(equation, left_at(i), right_at(i), d), flux);

        if (Equation::dimension > 1 && p.order_fix)
          {
            const auto weight_below = load_along<Number>(d, share_of_below, row, i);
            const auto weight_above = load_along<Number>(d, share_of_above, row, i);
            TERCET_UNROLL
            for (int c = first_corrected<Equation>; c < n; ++c)
              {
                Number fix = weight_below * load<Number>(below + i + c * stride) +
                             weight_above * load<Number>(above + i + c * stride);
                if constexpr (n == 1)
                  if (const ValueRange &range = *p.stage->ranges; range.is_bounded())
                    {
                      const Number room =
                        room_for_fix<Number>(equation,
                                             range,
                                             {load<Number>(p.stage->state(moved(row, d, -1)) + i),
                                              load<Number>(p.stage->state(row) + i)},
                                             {left_at(i), right_at(i)},
                                             d);
                      fix = min(max(fix, -room), room);
                    }
                flux[c] += fix;
              }
          }
        store_state(flux, fluxes + i, stride);
      });
    });
  }
} // namespace tercet::internal
