#pragma once

#include <tercet/boundaries/given_states.h>
#include <tercet/stepping/step_limit.h>

namespace tercet::internal
{
  /// A prescribed state may speed up within a step, to this multiple of the Courant number.
  inline constexpr double most_inflow_speedup = 1.25;

  /// Shortens steps whose stages would miss what a side or a solid's wall does between them. It
  /// reads the sides at times that lie close together, however slowly the present states move.
  class InflowStepLimit : public StepLimit
  {
  public:
    explicit InflowStepLimit(const SolverParts &problem);

    void shorten(const StepStart &start, StepLength &step) override
    {
      step.shorten(limit(start.time, step.allowed, start.stop), StepCause::sides_in_time);
    }

  private:
    /// `longest`, or a half, a quarter, … of what `stop` leaves of it.
    double limit(double time, double longest, double stop);

    /// A step, and how it is examined.
    struct Trial
    {
      double time;
      double dt;
      int n_intervals;

      /// Whether to read each cell at several points, and not only at its centre.
      bool is_thorough;

      Box readings() const { return box_of({n_intervals + 1, 1, 1}); }
      double time_of(const int i) const { return time + dt * (i / double(n_intervals)); }
    };

    /// The time between readings.
    double resolution() const;

    bool stages_suffice(const Trial &trial);
    bool stages_suffice(const Trial &trial, int side, int level, const Index &cell);

    bool solid_is_followed(const Trial &trial);
    bool wall_is_followed(const Trial &trial, const Point &position);

    /// Returns false if the state is constant, and else puts its conserved variables in `series`.
    bool read_series(const Trial &trial, BoundaryKind kind, const Point &position);

    /// These two judge `series`, which comes from the given cell.
    bool is_slow_enough(const Trial &trial, const Point &position, const Point &widths);
    bool is_smooth_enough(const Trial &trial, BoundaryKind kind, int level, const Index &cell);

    SolverParts problem;
    GivenStates given;

    /// One cell's states, with time along x.
    CellArray series;
    std::vector<double> at_point;
    std::vector<double> inverse_width;
    std::vector<double> x;

    /// Whether the solid's wall changes with time.
    bool follows_solid;
  };
} // namespace tercet::internal
