#pragma once

#include <tercet/scheme/local/passes_for.h>
#include <tercet/scheme/paper/flux_pass.h>
#include <tercet/scheme/rate_sum.h>
#include <tercet/scheme/source_average.h>
#include <tercet/scheme/update_pass.h>

namespace tercet::internal
{
  /// Turns an equation's pointwise functions into passes over boxes.
  template <typename Equation>
  class PhysicsFor : public Physics
  {
  public:
    static constexpr int dim = Equation::dimension;
    static constexpr int n = Equation::n_components;

    /// `flux_name` is one of the description's, or empty for the first of them.
    PhysicsFor(const Equation &equation,
               const EquationInfo &description,
               const std::string &flux_name)
      : equation(equation)
    {
      info = description;
      local_passes = make_local_passes(equation, *this);
      const std::string &name = flux_name.empty() ? info.fluxes.front() : flux_name;
      flux.kind = flux_kind_of(name);
      flux.has_sensor =
        has<member::shock_sensor, Equation> && name == info.fluxes.front() && dim > 1;
      flux.is_linear = has<member::flux_is_linear, Equation>;
      has_own_source = has<member::source, Equation>;
      if constexpr (has<member::has_source, Equation>)
        has_own_source = equation.has_source();

      admissibility_rule =
        has<member::admissible, Equation> ? "it must be admissible" : "it must be finite";
      if constexpr (has<member::admissibility_rule, Equation>)
        admissibility_rule = Equation::admissibility_rule;
      if constexpr (has<member::normal_component, Equation>)
        for (int d = 0; d < dim; ++d)
          walls.normal_component[d] = Equation::normal_component(d);
    }

    void
    to_primitive(const ConstView conserved, const Box &cells, const View primitive) const override
    {
      if constexpr (has<member::to_primitive, Equation>)
        convert(
          conserved, cells, primitive, [law = equation](auto q) { return law.to_primitive(q); });
      else
        copy_cells(conserved, cells, n, primitive);
    }

    void
    to_conserved(const ConstView primitive, const Box &cells, const View conserved) const override
    {
      if constexpr (has<member::to_conserved, Equation>)
        convert(
          primitive, cells, conserved, [law = equation](auto q) { return law.to_conserved(q); });
      else
        copy_cells(primitive, cells, n, conserved);
    }

    void raise_scales(const ConstView states, const Box &cells, double *largest) const override
    {
      std::array<double, std::size_t{n} * longest_stretch> room;
      for_each_stretch(cells, [&](const Index &first, const int count) {
        const Box stretch = box_of({count, 1, 1}).shifted(first);
        ConstView scales = states;
        if constexpr (has<member::scales, Equation>)
          {
            scales = dense_view(room.data(), stretch);
            convert(states, stretch, dense_view(room.data(), stretch), [law = equation](auto q) {
              return law.scales(q);
            });
          }
        for (int c = 0; c < n; ++c)
          {
            Pack own(largest[c]);
            for_each_once(count, [&own, values = &scales(first, c)](auto number, const int i) {
              own = max(Pack(abs(load<decltype(number)>(values + i))), own);
            });
            largest[c] = largest_lane(own);
          }
      });
    }

    bool admissible(const ConstView states, const Box &cells) const override
    {
      return sweep(cells, vectorize, [=, equation = equation](auto number) {
        using Number = decltype(number);

        // Carrying a mask from pack to pack would make each comparison wait for the one before.
        Number faults(0.);
        for_each_state<Number>(states, cells, [&](const auto &q, const Index &, int) {
          faults = select(is_sound(equation, q), faults, Number(1.));
        });
        return all(faults == Number(0.));
      });
    }

    double find_rates(const ConstView states,
                      const Box &cells,
                      const std::array<const double *, 3> &inverse_widths,
                      const Place &,
                      const View each) const override
    {
      return sweep(cells, vectorize, [=, equation = equation, weights = rate_weights](auto number) {
        using Number = decltype(number);
        Number largest(0.);
        for_each_state<Number>(
          states, cells, [&](const auto &q, const Index &row, const std::ptrdiff_t i) {
            RateSum<Number> sum;
            TERCET_UNROLL
            for (int d = 0; d < dim; ++d)
              sum.add(equation.wave_speeds(q, d), load_along<Number>(d, inverse_widths[d], row, i));
            const Number rate = sum.weighted(weights);
            if (each)
              store<Number>(rate, each(row) + i);
            largest = max(rate, largest);
          });
        return largest_lane(largest);
      });
    }

    void point_fluxes(const ConstView states,
                      const Box &cells,
                      const int direction,
                      const Place &,
                      const View result) const override
    {
      for_each_state<double>(
        states, cells, [&](const auto &q, const Index &row, const std::ptrdiff_t i) {
          const auto speeds = equation.wave_speeds(q, direction);
          store_state(equation.flux(q, direction), result(row) + i, result.component_stride);
          store_state(std::array{speeds.slowest, speeds.fastest},
                      &result(row, n) + i,
                      result.component_stride);
        });
    }

    std::array<double, 2>
    sense_shocks(const ConstView averages, const Box &cells, const View sensor) const override
    {
      if constexpr (!has<member::shock_sensor, Equation>)
        return {HUGE_VAL, 0.};
      else
        return sweep(cells, vectorize, [=, equation = equation](auto number) {
          using Number = decltype(number);
          Number least(HUGE_VAL);
          Number greatest(0.);
          for_each_state<Number>(
            averages, cells, [&](const auto &q, const Index &row, const std::ptrdiff_t i) {
              const Number value = equation.shock_sensor(q);
              least = min(value, least);
              greatest = max(value, greatest);
              store(value, sensor(row) + i);
            });
          return std::array<double, 2>{-largest_lane(-least), largest_lane(greatest)};
        });
    }

    void centre_fluxes(const FluxPass &pass) const override
    {
      constexpr int last_kind = has<member::numerical_flux, Equation> ? own_flux : own_flux - 1;
      with_constant<0, dim - 1>(pass.direction, [&](auto d) {
        with_constant<0, last_kind>(flux.kind, [&](auto kind) {
          sweep(pass.faces, vectorize, [pass, equation = equation](auto number) {
            run_flux_pass<decltype(number), decltype(d)::value, decltype(kind)::value>(equation,
                                                                                       pass);
          });
        });
      });
    }

    bool update(const UpdatePass &pass) const override
    {
      return sweep(pass.cells, vectorize, [pass, equation = equation](auto number) {
        return run_update_pass<decltype(number)>(equation, pass);
      });
    }

    void first_order_flux(const ConstView averages,
                          const Index &face,
                          const int direction,
                          const Place &,
                          const View fluxes) const override
    {
      const std::ptrdiff_t stride = averages.component_stride;
      const auto left = load_state<double, n>(averages(moved(face, direction, -1)), stride);
      const auto right = load_state<double, n>(averages(face), stride);
      store_state(general_flux<Rusanov>(equation, left, right, direction),
                  fluxes(face),
                  fluxes.component_stride);
    }

    void sources(const ConstView averages,
                 const Box &cells,
                 const BlockWidths &widths,
                 const bool order_fix,
                 const View result) const override
    {
      if constexpr (has<member::source, Equation>)
        sweep(cells, vectorize, [=, equation = equation](auto number) {
          using Number = decltype(number);
          for_each_state<Number>(
            averages, cells, [&](const auto &q, const Index &row, const std::ptrdiff_t i) {
              auto source = equation.source(q);
              if constexpr (!has<member::source_is_linear, Equation>)
                if (order_fix)
                  source = average_source<Number>(equation, averages, widths, row, i);
              store_state(source, result(row) + i, result.component_stride);
            });
        });
    }

  private:
    template <typename Conversion>
    static void
    convert(const ConstView from, const Box &cells, const View to, Conversion conversion)
    {
      for_each_row(cells, [&](const Index &row) {
        const double *source = from(row);
        double *target = to(row);
        const std::ptrdiff_t end = cells.end[0];
        // Cells are independent, even if the two views are one.
#ifndef __clang__
#pragma GCC ivdep
#endif
        for (std::ptrdiff_t i = cells.begin[0]; i < end; ++i)
          store_state(conversion(load_state<double, n>(source + i, from.component_stride)),
                      target + i,
                      to.component_stride);
      });
    }

    template <typename Number, typename Visitor>
    static void for_each_state(const ConstView &states, const Box &cells, const Visitor &visit)
    {
      for_each_row(cells, [&](const Index &row) {
        const double *values = states(row);
        for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
          visit(load_state<Number, n>(values + i, states.component_stride), row, i);
        });
      });
    }

    Equation equation;
  };
} // namespace tercet::internal
