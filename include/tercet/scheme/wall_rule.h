#pragma once

#include <tercet/base/box.h>

#include <cstddef>
#include <string>

namespace tercet::internal
{
  /// What a slip wall does to an equation's states: it sees their mirror images.
  struct WallRule
  {
    /// For each direction, the component that a wall negates, or -1.
    Index normal_component = {-1, -1, -1};
    /// For each direction, a bit for each further one, as for a magnetic field.
    std::array<unsigned, 3> further_components = {};

    /// The way out, if a system has walls without that.
    std::string advice = "Give its type a normal_component().";

    /// Without that a state is only mirrored, which does not stop its flow.
    bool negates_any(const int direction) const { return normal_component[direction] >= 0; }

    bool is_further(const int direction, const int c) const
    {
      return (further_components[direction] >> c & 1) != 0;
    }

    /// Turns a state, conserved or primitive, into its image.
    void reflect(const int direction, double *state, const std::ptrdiff_t stride = 1) const
    {
      if (negates_any(direction))
        state[normal_component[direction] * stride] *= -1.;
      for (int c = 0; further_components[direction] >> c != 0; ++c)
        if (is_further(direction, c))
          state[c * stride] *= -1.;
    }

    /// Leaves of a flux only what a state and its image exchange, as the pressure of a gas.
    void close(const int direction,
               const int n_components,
               double *flux,
               const std::ptrdiff_t stride) const
    {
      for (int c = 0; c < n_components; ++c)
        if (c != normal_component[direction] && !is_further(direction, c))
          flux[c * stride] = 0.;
    }
  };
} // namespace tercet::internal
