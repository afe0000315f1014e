#pragma once

#include <tercet/problem/width_tables.h>
#include <tercet/refinement/level_ceiling.h>
#include <tercet/refinement/region_search.h>
#include <tercet/refinement/subcell_search.h>
#include <tercet/refinement/water_criterion.h>

namespace tercet::internal
{
  /// A state with its ghost cells filled.
  struct FilledState
  {
    const Field &cells;
    const WidthTables &widths;

    /// An array for each block, which is overwritten with the primitive variables.
    Field &primitive;

    double time;
    const Solid *solid;

    /// Includes the watched fields, which are valid until the next call. Cannot throw after spans()
    /// has succeeded.
    States of_block(int b, const BlockMesh &mesh, IndicatorScales &scales) const;

    /// Each of this rank's blocks' spans, and then those of the whole domain. Collective.
    std::vector<Spans> spans(const Problem &problem, IndicatorScales &scales) const;
  };

  /// Decides which blocks to refine and which to coarsen, from the indicator, the case's formulas,
  /// the region and the ceiling.
  ///
  /// A marked cell asks for one more level in the *octant* that holds it, the half of its block
  /// along each axis, and in every block that touches that octant. That is the paper's buffer.
  class RefinementCriterion
  {
  public:
    /// A block changes by one level in a pass, so a regrid may take several.
    enum class Pass
    {
      initial,
      first,

      /// Coarsens only what is above the ceiling, as the initial pass does.
      further
    };

    struct Verdict
    {
      std::vector<Change> changes;

      /// Whether these changes leave some block short of its level. The same on all ranks.
      bool needs_another_pass;
    };

    explicit RefinementCriterion(const Problem &problem);

    /// See LevelCeiling::top_level. While it is not negative, a mesh with a solid does not follow
    /// the flow, since a body that is not yet resolved leaves a false wake.
    void set_top_level(const int level) { ceiling.top_level = level; }

    using BlockTest = std::function<bool(const BlockId &)>;

    /// A block that `hides_detail` counts as marked. Collective.
    Verdict judge(const FilledState &state,
                  const LookAhead &look_ahead,
                  Pass pass,
                  const BlockTest &hides_detail = {});

  private:
    /// Raises the level that each octant of each block asks for.
    void apply_indicator(const FilledState &state, const std::vector<Spans> &spans, Field &octants);
    void follow_interfaces(Field &octants) const;
    void follow_water(const FilledState &state, Pass pass, Field &octants);
    void search_sides(const Spans &everywhere, const LookAhead &look_ahead, Field &octants);
    void search_initial_state(const Spans &everywhere, Field &octants);

    Verdict decide(const Field &octants, double time, Pass pass);

    /// The highest level that an octant asks for, among those of each block and those that touch
    /// it.
    std::vector<int> buffered_levels(const Field &octants) const;

    Problem problem;
    IndicatorScales scales;
    SubcellSearch subcell_search;
    RegionSearch region;
    LevelCeiling ceiling;
    std::optional<WaterCriterion> water;

    /// The spans at the first search of the initial state, and the blocks in which a search found
    /// nothing. Later searches reuse those spans, so a block that has moved to another rank gets
    /// the same answer there.
    Spans initial_spans;
    BlockMap<bool> is_searched;
  };
} // namespace tercet::internal
