#pragma once

#include <tercet/base/sweep.h>
#include <tercet/numerics/limited_slope.h>
#include <tercet/scheme/local/passes.h>
#include <tercet/water/face_flux.h>

// The fluxes of water, and their order-fix.
//
// With r for half a cell's change along the face and η for the surface, the means of h u u and
// h u v along it exceed their values for the means by h r_u r_u / 3 and h r_u r_v / 3. That of
// g h η_x does by g r_h (r_η)_x / 3, which is the slope of g r_h r_η / 6 and a rest that a flat bed
// does not have. All vanish at rest.
namespace tercet::internal
{
  /// Writes the additions to the fluxes of the two discharges, and then r_h and r_η.
  template <typename Number, int d>
  void run_water_correction_pass(const double gravity, const CorrectionPass &p)
  {
    constexpr int t = 1 - d;
    const double *weights = p.widths[t]->column(WidthTable::half_change);
    const double *upper_weights = p.widths[t]->column(WidthTable::half_change + 1);
    const std::ptrdiff_t stride = p.averages.component_stride;
    const std::ptrdiff_t step = t == 0 ? 1 : p.averages.y_stride;

    for_each_row(p.cells, [&](const Index &row) {
      const double *cells = p.averages(row);
      double *result = p.corrections(row);
      for_each_pack<Number>(p.cells, [&](const std::ptrdiff_t i) {
        const auto q = load_state<Number, 4>(cells + i, stride);
        auto below = load_state<Number, 4>(cells + i - step, stride);
        auto above = load_state<Number, 4>(cells + i + step, stride);
        TERCET_UNROLL
        for (int c = 0; c < 4; ++c)
          {
            below[c] = q[c] - below[c];
            above[c] -= q[c];
          }
        const auto rise = [&](const Number &lower, const Number &upper) {
          return limited_rise(lower,
                              upper,
                              load_along<Number>(t, weights, row, i),
                              load_along<Number>(t, upper_weights, row, i));
        };
        const auto is_smooth = q[0] > Number(dry_depth) &&
                               is_comparable<Number>(max(abs(below[0]), abs(above[0])), q[0]);
        const Number inverse = select(is_smooth, 1. / max(q[0], Number(dry_depth)), Number(0.));
        const Number depth = select(is_smooth, rise(below[0], above[0]), Number(0.));
        const Number surface =
          select(is_smooth, rise(below[0] + below[3], above[0] + above[3]), Number(0.));
        const Number relative = depth * inverse;
        const Number normal = rise(below[1 + d], above[1 + d]) - q[1 + d] * relative;
        const Number along = rise(below[1 + t], above[1 + t]) - q[1 + t] * relative;
        const Number carrier = (1. / 3.) * (normal * inverse);
        store_state(
          State<Number, 4>{
            carrier * normal + (gravity / 6.) * (depth * surface), carrier * along, depth, surface},
          result + i,
          stride);
      });
    });
  }

  template <typename Number, int dim, int d>
  void run_water_flux_pass(const double gravity, const LocalFluxPass &p)
  {
    const std::ptrdiff_t stride = p.fluxes.component_stride;
    const double *share_of_below = p.widths->column(WidthTable::share);
    const double *share_of_above = p.widths->column(WidthTable::share + 1) - 1;
    const ConstView &corrections = p.corrections ? p.corrections : p.upper_faces;
    Prefetch prefetch = p.prefetch;
    double *room = p.room({});

    for_each_row(p.faces, [&](const Index &row) {
      const double *from_left = p.upper_faces(moved(row, d, -1));
      const double *from_right = p.lower_faces(row);
      [[maybe_unused]] const double *below = corrections(moved(row, d, -1));
      [[maybe_unused]] const double *above = corrections(row);
      double *fluxes = p.fluxes(row);

      const auto face_at = [&](const double *faces, const std::ptrdiff_t i) {
        return load_state<Number, dim + 3>(faces + i, stride);
      };

      // Two loops leave two short chains of operations, which a processor can overlap from pack to
      // pack.
      for_each_pack<Number>(p.faces, [&](const std::ptrdiff_t i) {
        prefetch.next_lines<Number, lanes<Number> *(dim + 2) / (8 * dim) + 1>();
        store_state(speeds_at_faces<dim>(gravity, face_at(from_left, i), face_at(from_right, i), d),
                    room + i,
                    stride);
      });
      for_each_pack<Number>(p.faces, [&](const std::ptrdiff_t i) {
        const auto left = face_at(from_left, i);
        const auto right = face_at(from_right, i);
        Number least_depth(0.);
        auto flux = flux_between_faces<dim>(
          gravity, left, right, load_state<Number, 6>(room + i, stride), d, least_depth);

        if constexpr (dim == 2)
          if (p.order_fix)
            {
              // What is small for deep water would be too much for a film beside it.
              const auto applies = 2. * least_depth > max(left[0], right[0]);
              const auto share = [&](const double *column) {
                return select(applies, load_along<Number>(d, column, row, i), Number(0.));
              };
              const Number lower = share(share_of_below);
              const Number upper = share(share_of_above);
              const auto b = load_state<Number, 4>(below + i, stride);
              const auto a = load_state<Number, 4>(above + i, stride);
              flux[1 + d] += lower * b[0] + upper * a[0];
              flux[2 - d] += lower * b[1] + upper * a[1];
              const Number rest = (gravity / 6.) * (b[2] * a[3] - b[3] * a[2]);
              flux[dim + 1] += upper * rest;
              flux[dim + 2] -= lower * rest;
            }
        store_state(flux, fluxes + i, stride);
      });
    });
  }
} // namespace tercet::internal
