#pragma once

#include <tercet/scheme/admissibility.h>
#include <tercet/scheme/physics.h>
#include <tercet/water/friction.h>

namespace tercet::internal
{
  /// What is left in a cell that loses over half of its water is the small difference of large
  /// numbers. This holds its velocity within the reach of the waves of `q`, the water before.
  template <typename Number, std::size_t n>
  void
  hold_drained(const double gravity, const std::array<Number, n> &q, std::array<Number, n> &left)
  {
    const auto is_drained = left[0] + left[0] < q[0];
    if (__builtin_expect(!any(is_drained), true))
      return;
    const Number inverse = ShallowWater<n - 1>::inverse_depth(q[0]);
    const Number reach = 2. * sqrt(gravity * q[0]);
    TERCET_UNROLL
    for (std::size_t c = 1; c < n; ++c)
      {
        const Number u = q[c] * inverse;
        left[c] = select(
          is_drained, min(max(left[c], (u - reach) * left[0]), (u + reach) * left[0]), left[c]);
      }
  }

  template <typename Number, std::size_t n>
  void stop_if_dry(std::array<Number, n> &q)
  {
    TERCET_UNROLL
    for (std::size_t c = 1; c < n; ++c)
      q[c] = select(q[0] > Number(dry_depth), q[c], Number(0.));
  }

  /// One row of an UpdatePass of water.
  template <typename Number, int dim>
  class WaterRow
  {
  public:
    static constexpr int n = dim + 1;
    using Vector = State<Number, n>;

    WaterRow(const UpdatePass &p, const Index &row)
      : p(p)
      , row(row)
      , stride(p.state.component_stride)
      , sources(p.sources ? p.sources(row) : nullptr)
      , ground(p.ground ? p.ground(row) : nullptr)
    {
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        {
          below[d] = p.fluxes[d](row);
          above[d] = d == 0 ? below[d] + 1 : p.fluxes[d](moved(row, d, 1));
        }
    }

    /// L without friction.
    Vector change(const Vector &q, const std::ptrdiff_t i) const
    {
      Vector result;
      TERCET_UNROLL
      for (int c = 0; c < n; ++c)
        {
          std::array<Number, dim> inflow;
          TERCET_UNROLL
          for (int d = 0; d < dim; ++d)
            {
              auto lower = load<Number>(below[d] + c * stride + i);
              auto upper = load<Number>(above[d] + c * stride + i);
              if (c == 1 + d)
                {
                  lower += load<Number>(below[d] + (n + 1) * stride + i);
                  upper += load<Number>(above[d] + n * stride + i);
                }
              inflow[d] = (lower - upper) * load_along<Number>(d, p.inverse_widths[d], row, i);
            }
          result[c] = symmetric_sum(inflow);
          if (sources != nullptr)
            result[c] += load<Number>(sources + c * stride + i);
        }
      if constexpr (dim == 2)
        if (ground != nullptr)
          {
            const Number f = of_ground(coriolis_component, i);
            result[1] += f * q[2];
            result[2] -= f * q[1];
          }
      return result;
    }

    Number of_ground(const int component, const std::ptrdiff_t i) const
    {
      return load<Number>(ground + component * p.ground.component_stride + i);
    }

    bool has_friction(const std::ptrdiff_t i) const
    {
      return ground != nullptr && any(of_ground(roughness_component, i) > Number(0.));
    }

  private:
    const UpdatePass &p;
    Index row;
    std::ptrdiff_t stride;
    const double *sources;
    const double *ground;
    std::array<const double *, dim> below{};
    std::array<const double *, dim> above{};
  };

  /// Writes L itself.
  template <int dim>
  void write_water_operator(const UpdatePass &p)
  {
    for_each_index(p.cells, [&](const Index &cell) {
      const WaterRow<double, dim> row(p, moved(cell, 0, -cell[0]));
      const auto q = load_state<double, dim + 1>(p.state(cell), p.state.component_stride);
      auto change = row.change(q, cell[0]);
      for (int c = 1; c <= dim && row.has_friction(cell[0]); ++c)
        change[c] -= drag_at(q[0], row.of_ground(roughness_component, cell[0])) *
                     sqrt(squared_discharge(q)) * q[c];
      store_state(change, p.result(cell), p.result.component_stride);
    });
  }

  /// Hands the bed on to the result, and returns whether that is admissible.
  template <typename Number, int dim>
  bool run_water_update_pass(const ShallowWater<dim> &water, const UpdatePass &p)
  {
    constexpr int n = dim + 1;
    const std::ptrdiff_t stride = p.state.component_stride;
    const std::ptrdiff_t result_stride = p.result.component_stride;
    Number faults(0.);
    for_each_row(p.cells, [&](const Index &first) {
      const WaterRow<Number, dim> row(p, first);
      const double *state = p.state(first);
      const double *starts = p.start(first);
      double *result = p.result(first);
      for_each_pack<Number>(p.cells, [&](const std::ptrdiff_t i) {
        const auto q = load_state<Number, n>(state + i, stride);
        auto next = row.change(q, i);
        // Adding 0 makes a zero's sign independent of whether fluxes were known to cancel.
        TERCET_UNROLL
        for (int c = 0; c < n; ++c)
          next[c] = q[c] + (p.dt * next[c] + 0.);
        hold_drained(water.gravity, q, next);
        if (row.has_friction(i))
          add_friction(q, row.of_ground(roughness_component, i), p.dt, next);

        if (p.weight < 1.)
          {
            // A substep that overdraws a cell needs its repair, even if the mean would hide that.
            const auto start = load_state<Number, n>(starts + i, result_stride);
            const Number depth = next[0];
            stop_if_dry(next);
            TERCET_UNROLL
            for (int c = 0; c < n; ++c)
              next[c] = start[c] + p.weight * (next[c] - start[c]);
            next[0] = select(depth < Number(0.), depth, next[0]);
          }
        faults = select(is_sound(water, next), faults, Number(1.));
        stop_if_dry(next);
        store_state(next, result + i, result_stride);
        store(load<Number>(state + n * stride + i), result + n * result_stride + i);
      });
    });
    return all(faults == Number(0.));
  }
} // namespace tercet::internal
