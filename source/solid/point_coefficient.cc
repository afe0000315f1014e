#include <tercet/base/features.h>
#include <tercet/formulas/function.h>
#include <tercet/solid/point_coefficient.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  PointCoefficient::PointCoefficient(const LawFunction &function,
                                     const bool is_of_tracers,
                                     const BandGas &gas)
    : pressure(gas.energy())
    , n(gas.n)
    , is_of_tracers(is_of_tracers)
    , formula(formula_of(is_of_tracers && n == pressure + 1 ? LawFunction() : function, n))
    , constant(formula.constant())
    , evaluator({formula})
  {}

  double PointCoefficient::operator()(const Point &position,
                                      const double time,
                                      const double *w,
                                      const ValueRange *ranges)
  {
    double value = constant.value_or(NAN);
    if (!constant)
      {
        PaddedState within;
        for (int c = 0; c < n; ++c)
          within[c] = c > pressure ? std::clamp(w[c], ranges[c].least, ranges[c].greatest) : w[c];
        evaluator(position, time, within.data(), &value);
      }
    return !(value >= 0. && value < HUGE_VAL) ? NAN : is_of_tracers ? w[0] * value : value;
  }

  double PointCoefficient::midway(const Point &position,
                                  const double time,
                                  const double *w,
                                  const double *other,
                                  const ValueRange *ranges,
                                  const double own)
  {
    if (!formula.depends_on(first_variable))
      return own;
    PaddedState between;
    for (int c = 0; c < n; ++c)
      between[c] = is_of_tracers && c > pressure ? 0.5 * (w[c] + other[c]) : w[c];
    if (!is_of_tracers)
      between[pressure] = 0.5 * (w[pressure] + w[0] * (other[pressure] / other[0]));
    const double value = (*this)(position, time, between.data(), ranges);
    return std::isnan(value) ? own : value;
  }

  BandTransport::BandTransport(const Settings &settings, const BandGas &gas)
    : settings(settings)
    , viscosity(settings.equation.viscosity, false, gas)
    , diffusivity(settings.equation.diffusivity, true, gas)
    , conduction(gas.heat_capacity() / settings.equation.prandtl)
    , is_noslip(has_noslip_solid(settings))
    , has_radius(settings.mesh.geometry != Geometry::cartesian)
  {}
} // namespace tercet::internal
