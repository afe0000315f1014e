#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/term_pass.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The share of a jump in the normal velocity that is removed, from the Mach number and the
    /// pressure's jump over the lesser pressure.
    template <typename Number>
    Number low_mach_strength(const Number &mach, const Number &relative_jump)
    {
      // From a jump in pressure of a tenth on, which only shocks have, the flux is the plain one.
      constexpr double inverse_shock_jump = 10.;
      return 1. - min(max(mach, inverse_shock_jump * relative_jump), Number(1.));
    }

    struct LowMachOptions
    {
      bool is_local_variant;
      bool limits_waves;
      bool is_fifth_order;
      bool has_weight;
    };

    /// The faces of one row across `d`. Side 0 is the one below them.
    template <typename Number, int dim, int d>
    class LowMachRow
    {
    public:
      LowMachRow(const IdealGas &gas,
                 const LowMachOptions &options,
                 const BlockStage &stage,
                 const FaceRows &rows,
                 const Index &row)
        : gas(gas)
        , options(options)
        , row(row)
        , columns(stage.widths)
        , sides{rows.below(row), rows.above(row)}
        , stride(rows.below.component_stride)
        , state(stage.state, row)
        , varying((stage.front.deviations ? stage.front.deviations : stage.state)(row))
        , step(step_along(stage.state, d))
        , primitives(stage.front.primitives, row)
      {
        for (int side = 0; side < 2 && stage.background != nullptr; ++side)
          for (int c = 0; c < n; ++c)
            background[side][c] = stage.background->at_faces[d][side].row(row, c);
      }

      void adjust(const std::ptrdiff_t i, const NewLanes<Number> &out) const
      {
        std::array<Vector, 2> q = {load_state<Number, n>(sides[0] + i, stride),
                                   load_state<Number, n>(sides[1] + i, stride)};
        const std::array<Number, 2> volume = inverses(q[0][0], q[1][0]);
        std::array<Number, 2> twice_kinetic;
        std::array<Number, 2> p;
        TERCET_UNROLL
        for (int s = 0; s < 2; ++s)
          {
            twice_kinetic[s] = volume[s] * dot(&q[s][1], &q[s][1]);
            p[s] = gas.pressure_of<Number>(q[s][energy] - 0.5 * twice_kinetic[s]);
          }
        const std::array<Number, 2> inverse_p = inverses(p[0], p[1]);
        Number mach = sqrt((1. / gas.gamma) *
                           max(twice_kinetic[0] * inverse_p[0], twice_kinetic[1] * inverse_p[1]));
        if (options.has_weight)
          mach = max(mach, layering(i));
        const std::array<Number, 2> u = {q[0][1 + d] * volume[0], q[1][1 + d] * volume[1]};
        if (options.is_fifth_order)
          mach = max(
            roughness(u[1] - u[0], max(twice_kinetic[0] * volume[0], twice_kinetic[1] * volume[1])),
            mach);
        const Number strength =
          low_mach_strength<Number>(mach, abs(p[1] - p[0]) * max(inverse_p[0], inverse_p[1]));

        TERCET_UNROLL
        for (int s = 0; s < 2; ++s)
          {
            if (options.limits_waves)
              compress(q[s],
                       p[s],
                       strength,
                       ((gas.gamma - 1.) / gas.gamma) * inverse_p[s] * missing_heat(s, q[s], i));
            const Number change = (0.5 * strength) * (u[1 - s] - u[s]);
            const Number push = q[s][0] * change;
            q[s][1 + d] += push;
            q[s][energy] += push * (u[s] + 0.5 * change);
            TERCET_UNROLL
            for (int c = 0; c < n; ++c)
              out.put(q[s][c], sides[s] + i + c * stride);
          }
      }

    private:
      static constexpr int n = dim + 2;
      static constexpr int energy = dim + 1;
      using Vector = State<Number, n>;

      static std::array<Number, 2> inverses(const Number &a, const Number &b)
      {
        const Number of_both = 1. / (a * b);
        return {b * of_both, a * of_both};
      }

      /// Adds the directions along the face first, so that their order does not matter.
      static Number dot(const Number *a, const Number *b)
      {
        const auto term = [&](const int k) { return a[(d + k) % dim] * b[(d + k) % dim]; };
        return dim == 1 ? term(0) : dim == 2 ? term(0) + term(1) : term(0) + (term(1) + term(2));
      }

      /// MP5 hardly damps a vortex of one cell, which then spins up beyond what drives it. So a
      /// jump that is not small beside the speed is damped as at the Mach number returned. A jump
      /// of a tenth of the speed gives 0.1.
      static Number roughness(const Number &jump, const Number &squared_speed)
      {
        constexpr double weight = 10.;
        return weight * (jump * jump) / squared_speed;
      }

      /// A cell's width over the height in which the pressure falls by a factor e. Short waves of
      /// buoyancy grow in still air unless they are damped as at this Mach number.
      Number layering(const std::ptrdiff_t i) const
      {
        const auto at = [&](const int k, const int t, const int j) {
          return state.at<Number>(i, energy, moved(moved({}, d, k), t, j));
        };
        // The paper's kernel has faces in the outermost ghost rows, and so looks only across them.
        Number steepest(0.);
        TERCET_UNROLL
        for (int t = 0; t < dim; ++t)
          if (t == d || options.is_local_variant)
            steepest = max(max(abs(at(-1, t, 1) - at(-1, t, -1)), abs(at(0, t, 1) - at(0, t, -1))),
                           steepest);
        return steepest / (at(-1, d, 0) + at(0, d, 0));
      }

      /// Limiting the two sound waves turns a part of the velocity's change into one of pressure,
      /// which in slow flow outweighs the true one and makes the correction unstable. So the
      /// pressure is limited on its own. This is the internal energy that a side's `face` lacks for
      /// that.
      Number missing_heat(const int side, const Vector &face, const std::ptrdiff_t i) const
      {
        const Index cell = moved({}, d, side - 1);
        std::array<Number, dim> u;
        TERCET_UNROLL
        for (int a = 0; a < dim; ++a)
          u[a] = primitives.at<Number>(i, a, cell);
        const Number kinetic = 0.5 * dot(u.data(), u.data());

        // What a change from b to a adds to the internal energy, to first order.
        const auto heat = [&](Vector a, const Vector &b) {
          TERCET_UNROLL
          for (int c = 0; c < n; ++c)
            a[c] -= b[c];
          return a[energy] + (kinetic * a[0] - dot(u.data(), &a[1]));
        };
        const auto average = [&](const int k) {
          return load_state<Number, n>(varying + i + (side - 1 + k) * (d == 0 ? 1 : step), stride);
        };

        Vector deviation = face;
        TERCET_UNROLL
        for (int c = 0; c < n; ++c)
          if (background[side][c] != nullptr)
            deviation[c] -= load<Number>(background[side][c] + i);
        const auto total = state.at<Number>(i, energy, cell);
        const Number size = total * total;
        return change_to_face<Number>(
                 1 - side,
                 options.is_fifth_order,
                 [&](const int k) { return heat(average(k - 1), average(k - 2)); },
                 squared_round_off * size,
                 size,
                 [&](const int column) {
                   return columns.at<Number>(d, column, row, i, side - 1);
                 }) -
               heat(deviation, average(0));
      }

      /// Moves a state along its isentrope. The change is linear, and so holds only while it is
      /// small.
      static void compress(Vector &q, const Number &p, const Number &strength, const Number &wanted)
      {
        constexpr double most_compression = 0.01;
        const Number compression =
          strength * min(max(wanted, Number(-most_compression)), Number(most_compression));
        TERCET_UNROLL
        for (int c = 0; c < n; ++c)
          q[c] += compression * (c == energy ? q[c] + p : q[c]);
      }

      IdealGas gas;
      LowMachOptions options;
      Index row;
      Columns columns;
      std::array<double *, 2> sides;
      std::ptrdiff_t stride;
      Rows state;
      const double *varying;
      std::ptrdiff_t step;
      Rows primitives;
      std::array<std::array<const double *, n>, 2> background = {};
    };

    /// An upwind flux damps a jump in the normal velocity at the speed of sound, which drowns slow
    /// flow. This scales that jump by the Mach number, after Thornber et al. (J. Comput. Phys. 227,
    /// 2008) and Rieper (J. Comput. Phys. 230, 2011). A jump in pressure turns it off.
    class LowMachCorrection : public Term
    {
    public:
      LowMachCorrection(const Gas &gas, const Physics &physics, const LowMachOptions &options)
        : gas(gas)
        , physics(physics)
        , options(options)
      {
        keeps_uniform_states = true;
        reach = options.limits_waves ? 1 : 0;
      }

      double removed_jump(const double *below, const double *above) const override
      {
        const auto squared_mach = [&](const double *w) {
          return w[0] * gas.squared_speed(w) / gas.bulk_modulus(w[gas.energy()]);
        };
        const auto [low, high] = std::minmax(below[gas.energy()], above[gas.energy()]);
        return low_mach_strength(std::sqrt(std::max(squared_mach(below), squared_mach(above))),
                                 (high - low) / low);
      }

      void adjust_faces(const BlockStage &stage, const FaceRows &rows) override
      {
        with_constant<1, 3>(gas.dimension, [&](auto dimension) {
          constexpr int dim = decltype(dimension)::value;
          sweep_along<dim>(rows.direction, rows.faces, physics.vectorize, [&](auto number, auto d) {
            using Number = decltype(number);
            for_each_row(rows.faces, [&](const Index &row) {
              const LowMachRow<Number, dim, decltype(d)::value> faces(
                gas, options, stage, rows, row);
              for_each_pack_once<Number>(
                rows.faces, [&](const std::ptrdiff_t i, const auto &out) { faces.adjust(i, out); });
            });
          });
        });
      }

    private:
      Gas gas;
      const Physics &physics;
      LowMachOptions options;
    };
  } // namespace

  void add_low_mach_correction(const Settings &settings, const Gas &gas, Physics &physics)
  {
    const SchemeSettings &scheme = settings.scheme;
    const LowMachOptions options = {is_local(scheme),
                                    is_local(scheme) && scheme.reconstruction != "H3",
                                    scheme.reconstruction == "MP5",
                                    has_gravity(settings.equation) || settings.background_state};
    physics.terms.add(std::make_unique<LowMachCorrection>(gas, physics, options));
  }
} // namespace tercet::internal
