#pragma once

// The waves of an ideal gas along one direction (Toro, Riemann Solvers and Numerical Methods for
// Fluid Dynamics, chapter 4).
namespace tercet::internal
{
  struct GasState
  {
    double rho;
    double u;
    double p;
  };

  /// A shock or a fan that faces left, and runs into a gas of positive density and pressure.
  class LeftWave
  {
  public:
    LeftWave(double gamma, const GasState &ahead);

    struct Behind
    {
      GasState gas;
      /// -du/dp among the states that the wave can leave.
      double admittance;
    };

    /// The gas that the wave leaves if it leads to the pressure p.
    Behind behind(double p) const;

    /// The pressure at a piston that moves at u, or 0 if the gas cannot follow it.
    double pressure_at_piston(double u) const;

    /// The state at x / t = `speed`, if the wave leaves `left`.
    GasState at(double speed, const GasState &left) const;

    const double gamma;
    const GasState ahead;
    /// The speed of sound ahead.
    const double c;
  };

  /// The exact solution of a Riemann problem, also where it opens a vacuum.
  class ExactRiemannSolution
  {
  public:
    using Gas = GasState;

    /// Both states have a positive density and pressure.
    ExactRiemannSolution(double gamma, const Gas &left, const Gas &right);

    /// The state at x / t = `speed`.
    Gas at(double speed) const;

    /// The speed of the contact, or of the middle of the vacuum.
    double contact_speed() const { return 0.5 * (left_star.u - mirrored_star.u); }

  private:
    double find_star_pressure() const;

    /// The right half of the problem is kept as its mirror image.
    LeftWave left_wave;
    LeftWave mirrored_wave;
    Gas left_star = {};
    Gas mirrored_star = {};
  };
} // namespace tercet::internal
