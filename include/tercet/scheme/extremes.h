#pragma once

#include <tercet/scheme/physics.h>

// The extremes of the variables that could blow up unseen: a gas's mass fractions, none of
// water's, and all of another law's. A gas's own are bounded by its mass and its energy, which stay
// positive.
namespace tercet::internal
{
  /// Of the first component.
  ValueRange extremes_of(ConstView values, const Box &cells);

  inline int first_watched_variable(const Physics &physics)
  {
    return physics.info.is_fluid || physics.info.has_bed
             ? physics.n_components() - physics.info.n_tracers
             : 0;
  }

  inline double
  watched_value(const Physics &physics, const ConstView &states, const Index &cell, const int c)
  {
    return physics.info.is_fluid ? states(cell, c) / states(cell, 0) : states(cell, c);
  }

  /// `extremes` has an entry for each variable.
  void include_extremes(const Physics &, ConstView states, const Box &cells, ValueRange *extremes);
} // namespace tercet::internal
