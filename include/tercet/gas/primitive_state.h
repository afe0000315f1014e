#pragma once

#include <tercet/base/boundary_kinds.h>
#include <tercet/base/limits.h>
#include <tercet/gas/exact_riemann.h>
#include <tercet/gas/gas.h>

#include <algorithm>

namespace tercet::internal
{
  /// One state of a gas with its tracers, by name.
  struct PrimitiveState
  {
    PrimitiveState(const double rho, const Point &u, const double p)
      : rho(rho)
      , u(u)
      , p(p)
    {}

    /// From a conserved state.
    PrimitiveState(const Gas &gas,
                   const int n_tracers,
                   const double *q,
                   const std::ptrdiff_t stride)
      : PrimitiveState(q[0], {}, gas.pressure<double>(q, stride))
    {
      for (int a = 0; a < gas.dimension; ++a)
        u[a] = q[(1 + a) * stride] / rho;
      for (int k = 0; k < n_tracers; ++k)
        fractions[k] = q[(gas.energy() + 1 + k) * stride] / rho;
    }

    /// Writes the conserved state.
    void put(const Gas &gas, const int n_tracers, double *q, const std::ptrdiff_t stride) const
    {
      q[0] = rho;
      for (int a = 0; a < gas.dimension; ++a)
        q[(1 + a) * stride] = rho * u[a];

      // Round-off must not take away all the pressure of a cold, fast gas.
      constexpr double least_heat_share = 0x1p-46;
      const double kinetic = 0.5 * gas.twice_kinetic<double>(q, stride);
      q[gas.energy() * stride] =
        kinetic + std::max(gas.internal_energy(p), least_heat_share * kinetic);
      for (int k = 0; k < n_tracers; ++k)
        q[(gas.energy() + 1 + k) * stride] = rho * fractions[k];
    }

    /// With the speed outwards.
    GasState across(const int side) const { return {rho, outward_sign(side) * u[side / 2], p}; }

    double rho;
    Point u;
    double p;
    std::array<double, limits::variables> fractions = {};
  };
} // namespace tercet::internal
