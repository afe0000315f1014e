#pragma once

#include <tercet/scheme/admissibility.h>
#include <tercet/scheme/numerical_fluxes.h>
#include <tercet/scheme/order_fix.h>
#include <tercet/scheme/physics.h>

// From face averages to the numerical fluxes at the faces' centres.
namespace tercet::internal
{
  /// Whether the sensor differs by more than half between a cell's two neighbours along the face,
  /// in either of the cells at the face. A shock that lies across the face shows that way, and
  /// is where a flux that keeps contacts sharp lets the front wrinkle (Quirk, 1994).
  template <typename Number, int dim, int normal>
  auto crosses_shock(const OrderFixRow<Number, dim, normal> &left,
                     const OrderFixRow<Number, dim, normal> &right,
                     const std::ptrdiff_t i)
  {
    const auto jumps = [i](const std::array<const double *, 2> &rows) {
      const Number a = held(load<Number>(rows[0] + i));
      const Number b = held(load<Number>(rows[1] + i));
      return max(a, b) > shock_ratio * min(a, b);
    };
    auto found = jumps(left.around[0]) || jumps(right.around[0]);
    if constexpr (dim == 3)
      found = found || jumps(left.around[1]) || jumps(right.around[1]);
    return found;
  }

  template <typename Number, int d, int kind, typename Equation>
  void run_flux_pass(const Equation &equation, const FluxPass &p)
  {
    constexpr int dim = Equation::dimension;
    constexpr int n = Equation::n_components;
    using Row = OrderFixRow<Number, dim, d>;
    const auto columns = Row::columns(p.widths, WidthTable::to_centre);
    const std::ptrdiff_t stride = p.fluxes.component_stride;
    Prefetch prefetch = p.prefetch;

    for_each_row(p.faces, [&](const Index &row) {
      const Index row_below = moved(row, d, -1);
      const Row from_left(p.upper_faces, row_below);
      const Row from_right(p.lower_faces, row);
      const Row sensor_left(p.sensor ? p.sensor : p.upper_faces, row_below);
      const Row sensor_right(p.sensor ? p.sensor : p.lower_faces, row);
      const auto row_weights = Row::weights(columns, row, p.faces.begin[0]);
      double *fluxes = p.fluxes(row);

      for_each_pack<Number>(p.faces, [&](const std::ptrdiff_t i) {
        prefetch.next_lines<Number, lanes<Number> * n / (8 * dim) + (dim > 2)>();
        const auto weights = d == 0 ? row_weights : Row::weights(columns, row, i);

        // An inadmissible centre value gives way to its face's average, and that to its cell's.
        const auto state_from = [&](const Row &faces, const Index &cells) {
          const auto face_average = [&] {
            return admissible_or(equation, load_state<Number, n>(faces.centre + i, stride), [&] {
              return load_state<Number, n>(p.averages(cells) + i, p.averages.component_stride);
            });
          };
          if (dim == 1 || !p.order_fix)
            return face_average();
          return admissible_or(equation, centre_states<n>(faces, stride, i, weights), face_average);
        };
        const State<Number, n> left = state_from(from_left, row_below);
        const State<Number, n> right = state_from(from_right, row);

        State<Number, n> flux = numerical_flux<kind>(equation, left, right, d);
        if constexpr (kind == own_flux && dim > 1)
          if (p.sensor)
            if (const auto shock = crosses_shock(sensor_left, sensor_right, i);
                __builtin_expect(any(shock), false))
              flux = select_state(shock, general_flux<HLL>(equation, left, right, d), flux);
        store_state(flux, fluxes + i, stride);
      });
    });
  }
} // namespace tercet::internal
