#pragma once

#include <tercet/sampling/state_averager.h>

#include <array>
#include <memory>
#include <optional>

namespace tercet::internal
{
  /// Whether a state can give `free` for some variable. A lambda always can.
  bool can_be_free(const StateFunction &state);

  /// The state that each kind of side is given, as a function that can be averaged.
  ///
  /// | Kind | Is given |
  /// |---|---|
  /// | prescribed, inlet | `Boundary state`; `Initial state` stands in for what is `free` |
  /// | outlet, reservoir | the same, with the velocity times `vessel_velocity_scale` |
  /// | outflow, where it holds its surroundings | `Initial state` at t = 0 |
  ///
  /// Water comes as the depth and the velocities. An inlet that is given a discharge and no depth
  /// gets the critical one.
  class GivenStates
  {
  public:
    /// With `is_for_background`, the Background state replaces all of those.
    explicit GivenStates(const Problem &problem, bool is_for_background = false);
    GivenStates(const GivenStates &) = delete;

    const StateFunction &function(BoundaryKind kind) const { return functions[index_of(kind)]; }
    StateAverager &averager(BoundaryKind kind) { return *averagers[index_of(kind)]; }

    bool depends_on_time() const { return functions[0].depends_on_time; }

    /// False if `Boundary state` never gives `free`.
    bool may_be_free() const { return can_give_free; }

    /// Marks the variables that `Boundary state` leaves free, and returns whether there are any.
    bool find_free(const Point &position, double time, char *is_free);

    /// If set, the bed under a surface, in place of the formula's at each point.
    std::optional<double> site_bed;

  private:
    static int index_of(BoundaryKind kind);
    double bed_under(const Point &position) const;
    void read_water(bool is_inlet, const Point &position, double time, double *primitive);

    Problem problem;
    bool can_give_free;
    std::vector<double> values;
    std::array<StateFunction, 4> functions;
    std::array<std::optional<StateAverager>, 4> averagers;
  };
} // namespace tercet::internal
