#pragma once

#include <tercet/scheme/admissibility.h>
#include <tercet/scheme/physics.h>

namespace tercet::internal
{
  /// Writes `combine(L, state, offset in the result)`, and returns whether all of it is admissible.
  template <typename Number, typename Equation, typename Combination>
  bool update_rows(const Equation &equation, const UpdatePass &p, const Combination &combine)
  {
    constexpr int dim = Equation::dimension;
    constexpr int n = Equation::n_components;
    const std::ptrdiff_t stride = p.state.component_stride;
    const std::ptrdiff_t result_stride = p.result.component_stride;

    // Carrying a mask from pack to pack would make each comparison wait for the one before.
    Number faults(0.);
    for_each_row(p.cells, [&](const Index &row) {
      std::array<const double *, dim> below{};
      std::array<const double *, dim> above{};
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        {
          below[d] = p.fluxes[d](row);
          above[d] = d == 0 ? below[d] + 1 : p.fluxes[d](moved(row, d, 1));
        }
      const double *sources = p.sources ? p.sources(row) : nullptr;
      const double *state = p.state(row);
      const std::ptrdiff_t first = p.result.offset(row);

      for_each_pack<Number>(p.cells, [&](const std::ptrdiff_t i) {
        State<Number, n> q;
        TERCET_UNROLL
        for (int c = 0; c < n; ++c)
          {
            const std::ptrdiff_t at = c * stride + i;
            std::array<Number, dim> inflow;
            TERCET_UNROLL
            for (int d = 0; d < dim; ++d)
              inflow[d] = (load<Number>(below[d] + at) - load<Number>(above[d] + at)) *
                          load_along<Number>(d, p.inverse_widths[d], row, i);
            q[c] = symmetric_sum(inflow);
          }
        if (sources != nullptr)
          {
            TERCET_UNROLL
            for (int c = 0; c < n; ++c)
              q[c] += load<Number>(sources + c * stride + i);
          }
        TERCET_UNROLL
        for (int c = 0; c < n; ++c)
          q[c] = combine(q[c], load<Number>(state + c * stride + i), first + c * result_stride + i);
        store_state(q, p.result.data + first + i, result_stride);
        faults = select(is_sound(equation, q), faults, Number(1.));
      });
    });
    return all(faults == Number(0.));
  }

  template <typename Number, typename Equation>
  bool run_update_pass(const Equation &equation, const UpdatePass &p)
  {
    // Adding 0 makes a zero's sign independent of whether fluxes were computed or known to cancel.
    if (p.start && p.weight == 1.)
      return update_rows<Number>(
        equation, p, [&](const Number &change, const Number &state, std::ptrdiff_t) {
          return state + (p.dt * change + 0.);
        });
    return update_rows<Number>(
      equation, p, [&](const Number &change, const Number &state, const std::ptrdiff_t at) {
        if (!p.start)
          return change;
        const Number start = held(load<Number>(p.start.data + at));
        return start + p.weight * ((state - start) + p.dt * change);
      });
  }
} // namespace tercet::internal
