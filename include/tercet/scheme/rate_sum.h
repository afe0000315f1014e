#pragma once

#include <tercet/scheme/numerical_fluxes.h>
#include <tercet/scheme/physics.h>

namespace tercet::internal
{
  /// A cell's rate, gathered direction by direction.
  template <typename Number>
  class RateSum
  {
  public:
    void add(const WaveSpeeds<Number> &speeds, const Number &inverse_width)
    {
      const Number term = magnitude_of(speeds) * inverse_width;
      waves += term;
      along_one = max(term, along_one);
      twice_drift += abs(speeds.slowest + speeds.fastest) * inverse_width;
    }

    Number weighted(const RateWeights &weights) const
    {
      return max(max(weights.one_wave * along_one, (0.5 * weights.flow) * twice_drift),
                 weights.waves * waves);
    }

  private:
    Number waves = Number(0.);
    Number along_one = Number(0.);
    Number twice_drift = Number(0.);
  };
} // namespace tercet::internal
