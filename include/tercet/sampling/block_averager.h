#pragma once

#include <tercet/sampling/state_averager.h>

#include <optional>

namespace tercet::internal
{
  double bed_at(const Settings &settings, const Point &position);

  /// Turns what `state` has given over a `bed` into the depth and the velocities.
  void to_depth_form(const StateFunction &state, double bed, int dimension, double *values);

  /// `state` with the equation's own primitive variables, within the domain. It is the same unless
  /// it gives a surface or discharges.
  StateFunction depth_form(const Settings &settings, const StateFunction &state);

  /// Cell averages of a state as a case gives it. Where a water surface is flatter than the bed, it
  /// is laid over the cells' own beds, so that still water is at rest in them, shores included.
  class BlockAverager
  {
  public:
    /// See StateAverager for these.
    BlockAverager(const Problem &problem,
                  const StateFunction &state,
                  const std::string &section,
                  bool must_be_admissible = true);
    BlockAverager(const BlockAverager &) = delete;

    void average_block(const BlockId &block, double time, View result);

  private:
    bool is_level(const BlockId &block, const Index &cell, double time);
    void lay_surface(const BlockId &block, const Index &cell, const View &result);

    Problem problem;
    const StateFunction &state;
    StateFunction depths;
    StateAverager averager;

    /// Only for a surface: it alone, and its averages in the present block.
    StateFunction surface;
    std::optional<StateAverager> surface_averager;
    CellArray surfaces;
  };
} // namespace tercet::internal
