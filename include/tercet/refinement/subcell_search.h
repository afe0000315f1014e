#pragma once

#include <tercet/boundaries/given_states.h>
#include <tercet/refinement/indicator_scales.h>
#include <tercet/sampling/search_levels.h>

namespace tercet::internal
{
  /// The time span over which a regrid searches the sides: from `time` to `time + length`.
  struct LookAhead
  {
    double time = 0.;
    double length = 0.;

    /// The length of the next step.
    double dt = 0.;

    /// The largest wave speed over width that the present states would have on the base mesh.
    double base_rate = 0.;
  };

  /// Applies the indicator to the case's formulas, on a lattice as fine as the finest cells. So it
  /// finds what the present cells cannot show: features that fall between them, and those that
  /// have yet to enter.
  ///
  /// Cells are given in a block's own numbering, and `everywhere` has the present state's spans.
  class SubcellSearch
  {
  public:
    explicit SubcellSearch(const Problem &problem);

    /// Whether the initial state would be marked in these cells.
    bool marks_initial_state(const BlockId &block, const Box &cells, const Spans &everywhere);

    /// Whether these cells touch a side where its kind changes, or where a state that would be
    /// marked is about to enter.
    bool marks_inflow(const BlockId &block,
                      const Box &cells,
                      const Spans &everywhere,
                      const LookAhead &look_ahead);

  private:
    /// The weights of the differences to the lower and the upper neighbour, for each point along
    /// each axis. An axis without any has no differences.
    using Weights = std::array<std::array<std::vector<double>, 2>, 3>;

    /// A tile of the first ghost layer beyond a side, which is sampled n + 1 times, each `dt` later
    /// and `dx` further out. The indicator treats that series as the axis across the side.
    struct SideScan
    {
      int side;
      int level;
      Box tile;
      double time;
      int n;
      double dt;
      double dx;
    };

    /// Whether `marks(tile)` holds for some part of `cells` that is no larger than a block.
    template <typename Test>
    bool any_tile(const Box &cells, const Test &marks) const;

    bool
    marks_side(int side, int level, const Box &tile, const Spans &everywhere, const LookAhead &);
    bool marks_scan(const SideScan &scan, const Spans &everywhere);

    /// Fills the arrays from `state` at `place(point)`, a position and a time. Returns false if
    /// there is nothing to judge, as for a constant, and then leaves out the conserved variables.
    template <typename Place>
    bool sample(const StateFunction &state, int level, const Box &points, const Place &place);

    /// Its part for the watched fields. Returns whether they are finite.
    template <typename Place>
    bool
    sample_fields(const StateFunction &state, int level, const Box &points, const Place &place);

    Weights weights_in_space(int level, const Box &tile) const;
    bool
    marks(int level, const Box &tile, const Weights &, const Spans &here, Spans everywhere) const;

    /// The arrays, which are numbered from 0, under the numbers of the last sample.
    States states() const;

    Problem problem;
    IndicatorScales scales;
    GivenStates given;
    int level_on_sides;

    Index first_point = {};
    Index capacity = {};
    CellArray primitive;
    CellArray conserved;
    CellArray fields;
    std::pair<Point, double> middle = {};
    std::vector<double> at_point;
  };
} // namespace tercet::internal
