#pragma once

#include <tercet/numerics/gauss.h>
#include <tercet/scheme/equation_traits.h>
#include <tercet/scheme/local/limiters.h>
#include <tercet/scheme/order_fix.h>
#include <tercet/scheme/physics.h>

// The bounded order-fix, and the shock sensor. Both look along a face, from the cells at it.
namespace tercet::internal
{
  /// The variables of which an equation's own order-fix takes slopes.
  template <typename Equation>
  constexpr int count_sloped()
  {
    if constexpr (has<member::sloped_variables, Equation>)
      return std::tuple_size_v<member::sloped_variables<Equation>>;
    else
      return 0;
  }

  /// An equation's own order-fix leaves the first component, the mass, alone.
  template <typename Equation>
  inline constexpr int first_corrected = has<member::sloped_variables, Equation> ? 1 : 0;

  /// Writes the sloped variables, and then the sensor.
  template <typename Number, typename Equation>
  void run_derivation(const Equation &equation,
                      const ConstView &averages,
                      const Box &cells,
                      const View &derived)
  {
    const std::ptrdiff_t stride = averages.component_stride;
    for_each_row(cells, [&](const Index &row) {
      const double *from = averages(row);
      double *to = derived(row);
      for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
        [[maybe_unused]] const auto q =
          load_state<Number, Equation::n_components>(from + i, stride);
        if constexpr (has<member::sloped_variables, Equation>)
          store_state(equation.sloped_variables(q), to + i, stride);
        if constexpr (has<member::shock_sensor, Equation>)
          store(equation.shock_sensor(q), to + i + count_sloped<Equation>() * stride);
      });
    });
  }

  /// The limited_rise() for each direction along the face.
  template <int n, typename Number, int dim, int d>
  auto rises_along_face(const OrderFixRow<Number, dim, d> &row,
                        const typename OrderFixRow<Number, dim, d>::Weights &weights,
                        const std::ptrdiff_t stride,
                        const std::ptrdiff_t i)
  {
    std::array<State<Number, n>, dim - 1> rises;
    TERCET_UNROLL
    for (int c = 0; c < n; ++c)
      {
        const std::ptrdiff_t at = i + c * stride;
        const Number own = held(load<Number>(row.centre + at));
        TERCET_UNROLL
        for (int t = 0; t < dim - 1; ++t)
          {
            const Number below = own - load<Number>(row.around[t][0] + at);
            const Number above = load<Number>(row.around[t][1] + at) - own;
            rises[t][c] = limited_rise(below, above, weights.around[t][0], weights.around[t][1]);
          }
      }
    return rises;
  }

  /// For any equation: the mean of the flux at two Gauss points along the face, less the flux of
  /// the average. It is 0 where one of those states is inadmissible.
  template <typename Equation, typename Vector>
  Vector
  gauss_correction(const Equation &equation, const Vector &q, const Vector &rise, const int d)
  {
    Vector below;
    Vector above;
    TERCET_UNROLL
    for (int c = 0; c < Equation::n_components; ++c)
      {
        below[c] = q[c] - (2. * gauss_2::point) * rise[c];
        above[c] = q[c] + (2. * gauss_2::point) * rise[c];
      }
    if constexpr (has<member::admissible, Equation>)
      {
        const auto sound = equation.admissible(below) && equation.admissible(above);
        below = select_state(sound, below, q);
        above = select_state(sound, above, q);
      }
    const Vector f_below = equation.flux(below, d);
    const Vector f_above = equation.flux(above, d);
    Vector f = equation.flux(q, d);
    TERCET_UNROLL
    for (int c = 0; c < Equation::n_components; ++c)
      f[c] = 0.5 * (f_below[c] + f_above[c]) - f[c];
    return f;
  }

  /// Positive if the sensor differs by more than half between a cell's two neighbours along the
  /// face. A shock that lies across the face shows that way.
  template <typename Number, int dim, int d>
  Number shock_sign(const OrderFixRow<Number, dim, d> &row, const std::ptrdiff_t at)
  {
    const auto excess = [&](const int t) {
      const Number a = held(load<Number>(row.around[t][0] + at));
      const Number b = held(load<Number>(row.around[t][1] + at));
      return max(a, b) - shock_ratio * min(a, b);
    };
    return dim == 2 ? excess(0) : max(excess(0), excess(dim - 2));
  }

  template <typename Number, int d, typename Equation>
  void run_correction_pass(const Equation &equation, const CorrectionPass &p)
  {
    constexpr int dim = Equation::dimension;
    constexpr int n = Equation::n_components;
    constexpr int n_sloped = count_sloped<Equation>();
    using Row = OrderFixRow<Number, dim, d>;
    const auto columns = Row::columns(p.widths, WidthTable::half_change);
    const std::ptrdiff_t stride = p.averages.component_stride;

    for_each_row(p.cells, [&](const Index &row) {
      const Row averages(p.averages, row);
      const Row derived(p.derived ? p.derived : p.averages, row);
      double *result = p.corrections(row);
      for_each_pack<Number>(p.cells, [&](const std::ptrdiff_t i) {
        if constexpr (has<member::shock_sensor, Equation>)
          store(shock_sign(derived, i + n_sloped * stride), result + i + n * stride);
        if (!p.order_fix)
          return;

        const auto weights = Row::weights(columns, row, i);
        const auto q = load_state<Number, n>(averages.centre + i, stride);
        State<Number, n> correction;
        if constexpr (n_sloped > 0)
          correction =
            equation.flux_correction(q[0],
                                     load_state<Number, n_sloped>(derived.centre + i, stride),
                                     rises_along_face<n_sloped>(derived, weights, stride, i),
                                     d);
        else
          {
            const auto rises = rises_along_face<n>(averages, weights, stride, i);
            correction = gauss_correction(equation, q, rises[0], d);
            if constexpr (dim == 3)
              {
                const auto second = gauss_correction(equation, q, rises[1], d);
                for (int c = 0; c < n; ++c)
                  correction[c] += second[c];
              }
          }
        TERCET_UNROLL
        for (int c = first_corrected<Equation>; c < n; ++c)
          store(correction[c], result + i + c * stride);
      });
    });
  }
} // namespace tercet::internal
