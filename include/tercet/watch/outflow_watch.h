#pragma once

#include <tercet/solver/solver.h>

#include <vector>

namespace tercet::internal
{
  /// Warns of an `outflow` side that lets a slow gas's pressure drift. A wave that leaves changes
  /// the pressure at the side and the speed outwards together, along its wave curve. A lasting
  /// change in pressure without that speed has come in from the side, which holds nothing.
  /// Collective.
  class OutflowWatch
  {
  public:
    explicit OutflowWatch(Solver &solver);

    void look();

  private:
    /// Over a side's `outflow` faces, each times its area.
    enum Sum
    {
      all_area,
      driven_area,
      /// The rest are for the subsonic ones, and changes count from the initial state.
      slow_area,
      first_pressure,
      first_sound_speed,
      pressure_change,
      speed_change,
      /// What a wave that leaves would bring with that change in pressure.
      expected_speed_change,
      n_sums
    };

    /// Whether a prescribed side is as good as `outflow`.
    bool leaves_sound_free(int side, const Point &ghost);
    bool is_driven_by_source(int b, const Index &cell);

    void add_up();
    void add_face(const OutflowMeter::Patch &patch, const Index &face);
    bool is_astray(int side) const;
    bool is_plane_flow(int side);
    double sum(const int side, const Sum which) const
    {
      return static_cast<double>(sums[side * n_sums + which]);
    }

    Solver &solver;
    bool may_be_free;
    /// One more entry is positive if some side of another kind sets the pressure.
    std::vector<long double> sums;
    std::vector<double> first_state;
    std::vector<double> state;
  };
} // namespace tercet::internal
