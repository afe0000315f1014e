#pragma once

#include <tercet/formulas/evaluator.h>
#include <tercet/solid/band_lines.h>

#include <optional>

namespace tercet::internal
{
  /// The viscosity, or the density times the tracers' diffusivity, a point at a time.
  class PointCoefficient
  {
  public:
    /// An empty function stands for 0.
    PointCoefficient(const LawFunction &function, bool is_of_tracers, const BandGas &gas);

    explicit operator bool() const { return constant != 0.; }

    /// For primitive variables `w`, whose tracers are first brought into their `ranges`. NaN where
    /// the formula has no valid value.
    double
    operator()(const Point &position, double time, const double *w, const ValueRange *ranges);

    /// The same for the state in which whatever diffuses lies midway to that of `other`. If that
    /// has no valid value, or the state plays no part, it is `own`.
    double midway(const Point &position,
                  double time,
                  const double *w,
                  const double *other,
                  const ValueRange *ranges,
                  double own);

  private:
    int pressure;
    int n;
    bool is_of_tracers;
    Formula formula;
    std::optional<double> constant;
    Evaluator evaluator;
  };

  /// What all blocks' bands share for diffusion.
  struct BandTransport
  {
    BandTransport(const Settings &settings, const BandGas &gas);

    const Settings &settings;
    PointCoefficient viscosity;
    PointCoefficient diffusivity;
    /// The conductivity over the viscosity.
    double conduction;
    bool is_noslip;
    bool has_radius;
  };
} // namespace tercet::internal
