#pragma once

#include <tercet/problem/rate.h>
#include <tercet/problem/width_tables.h>

#include <cmath>
#include <string>

namespace tercet::internal
{
  /// What has set a step's length.
  enum class StepCause
  {
    waves,
    diffusion,
    source,
    law_in_time,
    sides_in_time,
    /// Longer tries left a cell inadmissible.
    admissibility,
    /// Waves or a source sped up within longer tries.
    speed_up
  };

  struct StepLength
  {
    /// Before it was cut short for a frame or a stop.
    double allowed = 0.;
    StepCause cause = StepCause::waves;
    /// What the waves and `Largest step` alone would allow.
    double by_waves = 0.;

    /// What an explicit source allows for its stiffness. A step beyond the second solves the source
    /// cell by cell.
    double by_stiffness = HUGE_VAL;
    double longest_explicit = HUGE_VAL;
    /// The rate of diffusion and waves together.
    double transport_rate = 0.;

    void shorten(const double dt, const StepCause why)
    {
      if (dt < allowed)
        {
          allowed = dt;
          cause = why;
        }
    }
  };

  // These search all cells, and so serve messages. They are collective.

  /// "Waves in the cell at x = 0.5 cross 1e+09 cells in unit time."
  std::string describe_fastest_waves(const Problem &problem,
                                     const Field &state,
                                     double time,
                                     const Rate &of_sides);

  /// The same for diffusion, or for the stiffest source. `dt` is the waves' step.
  std::string describe_fastest_term(const Problem &problem,
                                    const Field &state,
                                    const WidthTables &widths,
                                    double time,
                                    double dt,
                                    const double *scales,
                                    StepCause cause);
} // namespace tercet::internal
