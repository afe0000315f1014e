#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/slopes.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The share of a jump in the normal velocity that is removed between two pressures.
    template <typename Number>
    Number low_mach_strength(const Number &squared_mach, const std::array<Number, 2> &p)
    {
      // From a jump in pressure of a tenth on, which only shocks have, the flux is the plain one.
      constexpr double inverse_shock_jump = 10.;
      const Number jump = inverse_shock_jump * abs(p[1] - p[0]) / min(p[0], p[1]);
      return 1. - min(max(sqrt(squared_mach), jump), Number(1.));
    }

    /// An upwind flux damps a jump in the normal velocity at the speed of sound, which drowns slow
    /// flow. This scales that jump by the Mach number, after Thornber et al. (J. Comput. Phys. 227,
    /// 2008) and Rieper (J. Comput. Phys. 230, 2011). A jump in pressure turns it off.
    template <typename Limiter>
    class LowMachCorrection : public Term
    {
    public:
      LowMachCorrection(const Gas &gas,
                        const bool is_local_variant,
                        const bool limits_waves,
                        const bool has_weight)
        : gas(gas)
        , is_local_variant(is_local_variant)
        , limits_waves(limits_waves)
        , has_weight(has_weight)
      {
        stays_in_front = keeps_uniform_states = true;
      }

      double removed_jump(const double *below, const double *above) const override
      {
        const auto squared_mach = [&](const double *w) {
          return w[0] * gas.squared_speed(w) / gas.bulk_modulus(w[gas.energy()]);
        };
        return low_mach_strength<double>(std::max(squared_mach(below), squared_mach(above)),
                                         {below[gas.energy()], above[gas.energy()]});
      }

      void adjust_faces(const BlockStage &stage, const FaceRows &rows) override
      {
        const std::ptrdiff_t stride = rows.below.component_stride;
        const std::ptrdiff_t normal = (1 + rows.direction) * stride;
        for_each_cell_once(rows.faces, [&](auto number, const Index &face) {
          using Number = decltype(number);
          const std::array<double *, 2> sides = {rows.below(face), rows.above(face)};
          std::array<Number, 2> p;
          Number squared_mach(0.);
          for (int s = 0; s < 2; ++s)
            {
              p[s] = gas.pressure<Number>(sides[s], stride);
              squared_mach = max(
                gas.twice_kinetic<Number>(sides[s], stride) / gas.bulk_modulus(p[s]), squared_mach);
            }
          if (has_weight)
            squared_mach = max(squared_mach, squared_layering<Number>(stage, rows.direction, face));
          const Number strength = low_mach_strength(squared_mach, p);

          std::array<Number, 2> u;
          for (int s = 0; s < 2; ++s)
            {
              if (limits_waves)
                limit_pressure(stage, rows.direction, face, s, strength, p[s], sides[s]);
              u[s] = load<Number>(sides[s] + normal) / load<Number>(sides[s]);
            }
          for (int s = 0; s < 2; ++s)
            {
              const Number change = (0.5 * strength) * (u[1 - s] - u[s]);
              const Number push = load<Number>(sides[s]) * change;
              double *energy = sides[s] + gas.energy() * stride;
              store<Number>(load<Number>(sides[s] + normal) + push, sides[s] + normal);
              store<Number>(load<Number>(energy) + push * (u[s] + 0.5 * change), energy);
            }
        });
      }

    private:
      /// The square of a cell's width over the height in which the pressure falls by a factor e.
      /// Short waves of buoyancy grow in still air unless they are damped as at this Mach number.
      template <typename Number>
      Number squared_layering(const BlockStage &stage, const int d, const Index &face) const
      {
        Number steepest(0.);
        for (const Index &cell : {moved(face, d, -1), face})
          for (int t = 0; t < gas.dimension; ++t)
            {
              // The paper's kernel has faces in the outermost ghost rows, with no cells beyond.
              if (t != d && !is_local_variant)
                continue;
              const double *energy = &stage.state(cell, gas.energy());
              const auto below = load<Number>(energy - step_along(stage.state, t));
              const auto above = load<Number>(energy + step_along(stage.state, t));
              steepest = max(abs(above - below) / (above + below), steepest);
            }
        return steepest * steepest;
      }

      /// Limiting the two sound waves turns a part of the velocity's change into one of pressure,
      /// which in slow flow outweighs the true one and makes the correction unstable. So this
      /// limits the pressure on its own, and moves the face's state there along its isentrope.
      template <typename Number>
      void limit_pressure(const BlockStage &stage,
                          const int d,
                          const Index &face,
                          const int side,
                          const Number &strength,
                          const Number &p,
                          double *state) const
      {
        const Index cell = moved(face, d, side - 1);
        const std::ptrdiff_t stride = stage.state.component_stride;
        const double *q = stage.state(cell);
        const auto rho = load<Number>(q);
        const Number kinetic = 0.5 * gas.twice_kinetic<Number>(q, stride) / rho;
        auto u = three_zeros<Number>();
        for (int a = 0; a < gas.dimension; ++a)
          u[a] = load<Number>(q + (1 + a) * stride) / rho;

        // What a change from `b` to `a` adds to the internal energy, to first order.
        const auto heat = [&](const double *a, const std::ptrdiff_t stride_of_a, const double *b) {
          const auto change = [&](const int c) {
            return load<Number>(a + c * stride_of_a) - load<Number>(b + c * stride);
          };
          auto work = three_zeros<Number>();
          for (int k = 0; k < gas.dimension; ++k)
            work[k] = u[k] * change(1 + k);
          return change(gas.energy()) + (kinetic * change(0) - sum_over(gas.dimension, work));
        };

        const std::ptrdiff_t step = step_along(stage.state, d);
        const auto steps_of = [&](const double *centre) {
          const auto between = [&](const int k) {
            return heat(centre + (k + 1) * step, stride, centre + k * step);
          };
          return Steps<Number>{between(-2), between(-1), between(0), between(1)};
        };
        Steps<Number> steps = steps_of(q);
        Number present = heat(state, stride, q);
        if (const BlockBackground *background = stage.background)
          {
            const View &at_face = background->at_faces[d][side];
            const Steps<Number> own = steps_of(background->cells(cell));
            for (int k = 0; k < 4; ++k)
              steps[k] -= own[k];
            present -= heat(at_face(face), at_face.component_stride, background->cells(cell));
          }

        const auto energy = load<Number>(q + gas.energy() * stride);
        const Rises<Number> rises = Limiter::limited(steps, energy * energy, [&](const int column) {
          return entry_at<Number>(*stage.widths[d], column, d, cell);
        });
        const Number wanted =
          gas.pressure_of<Number>((side == 0 ? rises.rise : -rises.fall) - present) /
          gas.bulk_modulus(p);
        // The change below is linear, and so holds only while it is small.
        constexpr double most_compression = 0.01;
        const Number compression =
          strength * min(max(wanted, Number(-most_compression)), Number(most_compression));
        for (int c = 0; c <= gas.energy(); ++c)
          {
            const auto value = load<Number>(state + c * stride);
            store<Number>(value + compression * (c == gas.energy() ? value + p : value),
                          state + c * stride);
          }
      }

      Gas gas;
      bool is_local_variant;
      bool limits_waves;
      bool has_weight;
    };
  } // namespace

  void add_low_mach_correction(const Settings &settings, const Gas &gas, Physics &physics)
  {
    const SchemeSettings &scheme = settings.scheme;
    const bool has_weight = has_gravity(settings.equation) || settings.background_state;
    if (scheme.reconstruction == "MP5")
      physics.terms.add(
        std::make_unique<LowMachCorrection<LocalMP5>>(gas, is_local(scheme), true, has_weight));
    else
      physics.terms.add(std::make_unique<LowMachCorrection<LocalH3Lc>>(
        gas, is_local(scheme), is_local(scheme) && scheme.reconstruction != "H3", has_weight));
  }
} // namespace tercet::internal
