#pragma once

#include <tercet/base/number.h>
#include <tercet/base/symmetric_sum.h>
#include <tercet/gas/ideal_gas.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// The Euler equations of an ideal gas. A state holds the density, the
  /// momenta and the total energy.
  template <int dim>
  struct Euler : IdealGas
  {
    static constexpr int dimension = dim;
    static constexpr int n_components = dim + 2;
    static constexpr int energy = dim + 1;
    static constexpr const char *numerical_flux_name = "HLLC";
    static constexpr const char *admissibility_rule = "rho and p must be positive";

    template <typename Number>
    using Vector = State<Number, n_components>;

    static std::vector<std::string> conserved_names()
    {
      return names("rho", {"momentum_x", "momentum_y", "momentum_z"}, "energy");
    }

    static std::vector<std::string> primitive_names() { return names("rho", {"u", "v", "w"}, "p"); }

    /// The component that a wall negates. Its primitive variable is 0 unless given.
    static constexpr int normal_component(const int direction) { return 1 + direction; }

    Vector<double> to_primitive(const Vector<double> &q) const
    {
      Vector<double> primitive = q;
      for (int d = 0; d < dim; ++d)
        primitive[1 + d] = q[1 + d] / q[0];
      primitive[energy] = pressure(q);
      return primitive;
    }

    Vector<double> to_conserved(const Vector<double> &primitive) const
    {
      Vector<double> q = primitive;
      std::array<double, dim> twice_kinetic{};
      for (int d = 0; d < dim; ++d)
        {
          q[1 + d] = primitive[0] * primitive[1 + d];
          twice_kinetic[d] = q[1 + d] * primitive[1 + d];
        }
      q[energy] = internal_energy(primitive[energy]) + 0.5 * symmetric_sum(twice_kinetic);
      return q;
    }

    /// A magnitude for each component, in its units, which does not vanish in a gas at rest.
    Vector<double> scales(const Vector<double> &q) const
    {
      Vector<double> scale = q;
      for (int d = 0; d < dim; ++d)
        scale[1 + d] = sqrt(2. * q[0] * q[energy]);
      return scale;
    }

    /// Positive density and pressure, tested without a division. The margin of a few roundings
    /// makes sure that pressure() is positive too.
    template <typename Number>
    auto admissible(const Vector<Number> &q) const
    {
      return q[0] > Number(0.) && (2. - 0x1p-48) * (q[0] * q[energy]) > squared_momentum(q);
    }

    template <typename Number>
    Number pressure(const Vector<Number> &q) const
    {
      return pressure_of<Number>(q[energy] - rho_kinetic(q) * (1. / q[0]));
    }

    template <typename Number>
    Vector<Number> flux(const Vector<Number> &q, const int direction) const
    {
      const Number u = velocity(q, direction);
      const Number p = pressure(q);
      Vector<Number> f;
      f[0] = q[1 + direction];
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        f[1 + d] = q[1 + d] * u;
      f[1 + direction] += p;
      f[energy] = (q[energy] + p) * u;
      return f;
    }

    template <typename Number>
    WaveSpeeds<Number> wave_speeds(const Vector<Number> &q, const int direction) const
    {
      const Number u = velocity(q, direction);
      const Number c =
        sqrt(squared_impedance<Number>(q[0] * q[energy] - rho_kinetic(q))) * (1. / q[0]);
      return {u - c, u + c};
    }

    /// What HLLC needs of a state besides its conserved variables.
    template <typename Number>
    struct Side
    {
      Number u;
      Number p;
      Number c;
    };

    template <typename Number>
    Side<Number> side_of(const Vector<Number> &q, const int d) const
    {
      const Number volume = 1. / q[0];
      const Number rho_kinetic = 0.5 * dot(&q[1], &q[1], d);
      return {velocity(q, d),
              pressure_of<Number>(q[energy] - rho_kinetic * volume),
              sqrt(squared_impedance<Number>(q[0] * q[energy] - rho_kinetic)) * volume};
    }

    template <typename Number>
    Vector<Number>
    numerical_flux(const Vector<Number> &left, const Vector<Number> &right, const int d) const
    {
      return flux_between(left, right, side_of(left, d), side_of(right, d), d);
    }

    /// HLLC with Davis's speeds (Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics,
    /// section 10.4). It is arranged so that mirrored states give the mirrored flux in every bit,
    /// and so that a contact at rest, as at a wall, passes nothing but its pressure.
    template <typename Number>
    Vector<Number> flux_between(const Vector<Number> &left,
                                const Vector<Number> &right,
                                const Side<Number> &l,
                                const Side<Number> &r,
                                const int d) const
    {
      const Number slowest = min(l.u - l.c, r.u - r.c);
      const Number fastest = max(l.u + l.c, r.u + r.c);

      // Across an outer wave that sweeps up mass at the rate m, p - m u does not change.
      const Number m_left = left[0] * (slowest - l.u);
      const Number m_right = right[0] * (fastest - r.u);
      const Number kept_left = l.p - m_left * l.u;
      const Number kept_right = r.p - m_right * r.u;
      const Number imbalance = kept_left - kept_right;
      const Number contact = imbalance / (m_right - m_left);

      const auto from_left = imbalance >= Number(0.);
      const auto upwind = [&](const Number &a, const Number &b) { return select(from_left, a, b); };
      const Number p_star = upwind(kept_left, kept_right) + upwind(m_left, m_right) * contact;
      const Number outer = upwind(min(slowest, Number(0.)), max(fastest, Number(0.)));
      const Number u = upwind(l.u, r.u);

      // This is contact / (contact - outer), without waiting for that division.
      const Number weight = imbalance / (imbalance - outer * (m_right - m_left));
      const Number transport = weight * (u - outer);
      const Number upwind_push = weight * upwind(l.p, r.p);
      const Number star_push = (1. - weight) * p_star;

      Vector<Number> f;
      TERCET_UNROLL
      for (int c = 0; c < n_components; ++c)
        f[c] = transport * upwind(left[c], right[c]);
      f[1 + d] += upwind_push + star_push;
      f[energy] += upwind_push * u + star_push * contact;
      return f;
    }

    /// The quantity whose jumps along a face make the hybrid flux fall back to HLL.
    template <typename Number>
    Number shock_sensor(const Vector<Number> &q) const
    {
      return pressure(q);
    }

    /// The squares of ρ, √(ρE) and E.
    template <typename Number>
    Vector<Number> squared_scales(const Vector<Number> &q) const
    {
      Vector<Number> squares;
      squares.fill(q[0] * q[energy]);
      squares[0] = q[0] * q[0];
      squares[energy] = q[energy] * q[energy];
      return squares;
    }

    /// Splits a small change of the state into waves along `n`. The entropy wave takes the place
    /// of ρ, the two sound waves those of the normal momentum and of E, and shear the others.
    template <typename Number>
    Vector<Number>
    change_to_waves(const Vector<Number> &q, const Vector<Number> &change, const int n) const
    {
      const Gas<Number> gas = gas_of(q, n);
      Vector<Number> waves;
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        waves[1 + d] = change[1 + d] - gas.u[d] * change[0];
      const Number heat =
        change[energy] - (dot(gas.u.data(), &waves[1], n) + gas.kinetic * change[0]);
      const Number compression = ((gamma - 1.) * (gas.slowness * gas.slowness)) * heat;
      const Number push = waves[1 + n] * gas.slowness;
      waves[0] = change[0] - compression;
      waves[1 + n] = compression - push;
      waves[energy] = compression + push;
      return waves;
    }

    template <typename Number>
    Vector<Number>
    change_from_waves(const Vector<Number> &q, Vector<Number> waves, const int n) const
    {
      const Gas<Number> gas = gas_of(q, n);
      const Number twice_compression = waves[energy] + waves[1 + n];
      waves[1 + n] = (0.5 * gas.c) * (waves[energy] - waves[1 + n]);
      Vector<Number> change;
      change[0] = waves[0] + 0.5 * twice_compression;
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        change[1 + d] = waves[1 + d] + gas.u[d] * change[0];
      change[energy] = (0.5 * gamma * gas.internal) * twice_compression +
                       (dot(gas.u.data(), &waves[1], n) + gas.kinetic * change[0]);
      return change;
    }

    template <typename Number>
    Vector<Number> wave_scales(const Vector<Number> &q, const int n) const
    {
      Vector<Number> scale;
      scale.fill(q[0] * gas_of(q, n).c);
      scale[0] = scale[1 + n] = scale[energy] = q[0];
      return scale;
    }

    /// What the order-fix takes slopes of: the velocity, and the enthalpy η = γ p / ((γ − 1) ρ).
    template <typename Number>
    State<Number, dim + 1> sloped_variables(const Vector<Number> &q) const
    {
      State<Number, dim + 1> variables;
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        variables[d] = velocity(q, d);
      variables[dim] = heat_capacity() * pressure(q) * (1. / q[0]);
      return variables;
    }

    /// The order-fix in closed form: what the variation along a face adds to the flux along `n`.
    /// It is a Reynolds stress, and moves no mass. `rises` are half the changes of the sloped
    /// variables over the cell, for each direction along the face.
    template <typename Number, std::size_t n_along>
    Vector<Number> flux_correction(const Number &rho,
                                   const State<Number, dim + 1> &variables,
                                   const std::array<State<Number, dim + 1>, n_along> &rises,
                                   const int n) const
    {
      const auto along_face = [&](const auto &term) {
        return n_along == 1 ? term(rises[0]) : term(rises[0]) + term(rises[n_along - 1]);
      };
      Vector<Number> f;
      TERCET_UNROLL
      for (int v = 0; v <= dim; ++v)
        f[1 + v] = along_face([&](const auto &rise) { return rise[n] * rise[v]; });
      f[1 + n] -= (0.5 * (gamma - 1.)) *
                  along_face([&](const auto &rise) { return dot(rise.data(), rise.data(), n); });
      f[energy] += dot(variables.data(), &f[1], n);
      f[0] = Number(0.);
      TERCET_UNROLL
      for (int c = 1; c < n_components; ++c)
        f[c] *= (1. / 3.) * rho;
      return f;
    }

  private:
    /// Energies are for a unit of mass.
    template <typename Number>
    struct Gas
    {
      std::array<Number, dim> u;
      Number kinetic;
      Number internal;
      Number c;
      Number slowness;
    };

    template <typename Number>
    Gas<Number> gas_of(const Vector<Number> &q, const int n) const
    {
      Gas<Number> gas;
      const Number volume = 1. / q[0];
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        gas.u[d] = velocity(q, d);
      const Number rho_kinetic = 0.5 * dot(&q[1], &q[1], n);
      const Number rho_internal = q[0] * q[energy] - rho_kinetic;
      const Number rho_c = sqrt(squared_impedance(rho_internal));
      gas.kinetic = rho_kinetic * volume * volume;
      gas.internal = rho_internal * volume * volume;
      gas.c = rho_c * volume;
      gas.slowness = q[0] / rho_c;
      return gas;
    }

    /// Adds the directions along the face first, so that their order does not matter.
    template <typename Number>
    static Number dot(const Number *a, const Number *b, const int n)
    {
      const auto term = [&](const int d) { return a[d % dim] * b[d % dim]; };
      if constexpr (dim == 1)
        return term(n);
      else if constexpr (dim == 2)
        return term(n) + term(n + 1);
      else
        return term(n) + (term(n + 1) + term(n + 2));
    }

    /// Every use shares one reciprocal, once the compiler has inlined them.
    template <typename Number>
    static Number velocity(const Vector<Number> &q, const int direction)
    {
      return q[1 + direction] * (1. / q[0]);
    }

    /// The density times the kinetic energy.
    template <typename Number>
    static Number rho_kinetic(const Vector<Number> &q)
    {
      return 0.5 * squared_momentum(q);
    }

    template <typename Number>
    static Number squared_momentum(const Vector<Number> &q)
    {
      std::array<Number, dim> squares;
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        squares[d] = q[1 + d] * q[1 + d];
      return symmetric_sum(squares);
    }

    static std::vector<std::string>
    names(const char *first, const std::array<const char *, 3> &vector, const char *last)
    {
      std::vector<std::string> list = {first};
      list.insert(list.end(), vector.begin(), vector.begin() + dim);
      list.emplace_back(last);
      return list;
    }
  };
} // namespace tercet::internal
