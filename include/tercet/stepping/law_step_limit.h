#pragma once

#include <tercet/stepping/step_limit.h>

#include <vector>

namespace tercet::internal
{
  /// For fluxes, sources and diffusivities that depend on the time. It reads them between the
  /// stages, with the state held as it is.
  class LawStepLimit : public StepLimit
  {
  public:
    explicit LawStepLimit(const SolverParts &problem);

    void shorten(const StepStart &start, StepLength &step) override;

  private:
    /// The largest of each over the cells, for one flux or source of one variable.
    enum Finding
    {
      size,
      /// By which Simpson's rule on one panel, and on two, misses that on four.
      coarse_miss,
      fine_miss,
      /// The total variation beyond that of one rise and one fall.
      wiggle,
      n_findings
    };
    static constexpr int n_readings = 9;

    /// The parts of the law are the three directions' fluxes, and then these.
    static constexpr int source = 3;
    static constexpr int diffusivities = 4;
    static constexpr int n_parts = 5;

    bool varies(int part) const;

    double limit_by_peak_speed(const StepStart &now, double dt) const;
    double limit_by_readings(const StepStart &now, double dt);

    /// Whether the stages would follow the law from `start` on.
    bool is_followed(const StepStart &now, double start, double dt);
    void read_block(const StepStart &now, int b, int part, double start, double dt);
    /// Whether the speeds leave the step stable to its end.
    bool keeps_pace(const StepStart &now, double dt) const;
    double rate_at(const StepStart &now, double time) const;

    SolverParts problem;

    std::vector<double> findings;
    std::vector<CellArray> readings;
  };
} // namespace tercet::internal
