#pragma once

#include <tercet/operator/solver_parts.h>
#include <tercet/stepping/step_cause.h>

#include <string>

namespace tercet::internal
{
  /// Where a step begins.
  struct StepStart
  {
    const Field &state;
    const WidthTables &widths;
    double time;
    /// The step ends here at the latest.
    double stop;
    /// The greatest rate of the waves.
    double wave_rate;
    /// Each variable's largest magnitude, if a limit asks for that.
    const double *scales;
  };

  /// Shortens steps for something that the waves' present speeds do not tell. A limit costs nothing
  /// in a case without its cause.
  class StepLimit
  {
  public:
    virtual ~StepLimit() = default;

    /// Collective.
    virtual void shorten(const StepStart &start, StepLength &step) = 0;

    bool needs_scales = false;

    /// For the log. Empty until a step has been far shorter than a user would expect.
    std::string note;
  };
} // namespace tercet::internal
