#pragma once

#include <tercet/stepping/step_cause.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// Shortens steps for what the waves' present speeds do not tell: diffusion, a stiff source, and
  /// a law that changes with time. All functions are collective, and free for a case without these.
  class TermStepLimit
  {
  public:
    explicit TermStepLimit(const Problem &problem);

    /// The present state.
    struct Moment
    {
      const Field &state;
      const WidthTables &widths;
      double time;
    };

    /// The longest step at the waves' `rate`. It is infinite only if nothing sets a bound.
    StepLength limit(const Moment &now, double rate, double stop);

    /// Whether a source turned out too stiff within a step.
    bool is_too_stiff(double dt, double stiffness) const
    {
      return dt * stiffness > 2. * stiff_share();
    }

    /// Empty until a source or the law's own pace has shortened a step; then says which.
    const std::string &cause() const { return first_cause; }

  private:
    /// The largest of each over the cells, for one flux or source of one variable.
    enum Finding
    {
      size,
      /// By which Simpson's rule on one panel, and on two, misses that on four.
      coarse_miss,
      fine_miss,
      /// The total variation less 2.2 times the range.
      wiggle,
      n_findings
    };
    static constexpr int n_readings = 9;

    double stiff_share() const { return 0.2 * problem.settings.scheme.cfl; }

    void limit_by_terms(const Moment &now, double rate, double horizon, StepLength &step);
    double limit_by_time(const Moment &now, double dt);

    /// Whether the stages would follow the law from `start` on, with the state held as it is.
    bool is_followed(const Moment &now, double start, double dt);
    void read_block(const Moment &now, int b, int part, double start, double dt);
    /// Whether the speeds leave the step stable to its end.
    bool keeps_pace(const Moment &now, double dt) const;
    double rate_at(const Moment &now, double time) const;

    Problem problem;
    std::string first_cause;

    /// The parts are the directions' fluxes, and then the source.
    std::vector<double> findings;
    std::vector<CellArray> readings;
  };
} // namespace tercet::internal
