#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  struct StretchTask;

  /// Gives each of a gas's waves its own step in a cell, along the axis that limits the step most
  /// (characteristic time stepping; van Leer, Lee and Roe, 1991). Slow sound against a quick stream
  /// and the wind along flat cells then travel about as far in a step as the fastest wave does.
  class WaveSteps
  {
  public:
    /// The factors of a cell: that of the fastest wave, by which the others are multiplied; those
    /// of the wind, and of sound against and along the axis; and the axis as a unit vector.
    enum Component
    {
      fastest,
      wind,
      sound,
      axis = sound + 2
    };

    /// Whether the case is a gas whose flux damps each wave by its own speed.
    static bool serves(const Problem &problem);

    explicit WaveSteps(const Problem &problem);

    struct Limits
    {
      /// The rate that a factor of 1 stands for.
      double common_rate;
      /// The greatest rates of the waves and of diffusion, if all widths were 1.
      double unit_waves;
      double unit_diffusion;
      double most_factor;
    };

    /// Writes all factors but the first.
    void plan(ConstView state, const BlockWidths &, const Limits &limits, View factors) const;

    /// Multiplies each wave of the plain change by its factor.
    void find_changes(const StretchTask &task, const Box &cells) const;

  private:
    Problem problem;
  };
} // namespace tercet::internal
