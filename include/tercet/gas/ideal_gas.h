#pragma once

#include <cmath>

namespace tercet::internal
{
  /// The equation of state, p = (γ − 1) ρe. Energies are for a unit of volume, and T is p/ρ. The
  /// closed forms of Euler's waves and of the exact Riemann solution rest on it too.
  struct IdealGas
  {
    double gamma = NAN;

    template <typename Number>
    Number pressure_of(const Number &internal_energy) const
    {
      return (gamma - 1.) * internal_energy;
    }

    double internal_energy(const double p) const { return p / (gamma - 1.); }

    /// For a unit of volume or of mass alike.
    template <typename Number>
    Number enthalpy_of(const Number &internal_energy) const
    {
      return gamma * internal_energy;
    }

    /// At constant pressure. The enthalpy is this times p.
    double heat_capacity() const { return gamma / (gamma - 1.); }

    /// ρc².
    template <typename Number>
    Number bulk_modulus(const Number &p) const
    {
      return gamma * p;
    }

    double squared_sound_speed(const double rho, const double p) const
    {
      return bulk_modulus(p) / rho;
    }

    /// From the enthalpy of a unit of mass.
    template <typename Number>
    Number squared_sound_speed(const Number &enthalpy) const
    {
      return (gamma - 1.) * enthalpy;
    }

    /// (ρc)², from ρ times the internal energy. In this form a square root need not wait for a
    /// division.
    template <typename Number>
    Number squared_impedance(const Number &rho_internal_energy) const
    {
      return gamma * (gamma - 1.) * rho_internal_energy;
    }

    /// p^(1/γ), to which the density is proportional while the entropy stays.
    double isentropic_factor(const double p) const { return std::pow(p, 1. / gamma); }

    /// The density after a small change of the pressure at constant entropy.
    double slightly_compressed(const double rho, const double from, const double to) const
    {
      return rho + rho * ((to - from) / bulk_modulus(from));
    }
  };
} // namespace tercet::internal
