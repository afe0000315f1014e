#pragma once

#include <tercet/boundaries/boundaries.h>
#include <tercet/mesh/ghost_plan.h>
#include <tercet/mesh/strips.h>
#include <tercet/operator/solver_parts.h>
#include <tercet/problem/width_tables.h>
#include <tercet/scheme/interpolator.h>

namespace tercet::internal
{
  /// Fills all ghost cells of a block, from neighbours on any level and from the boundaries, on the
  /// mesh as it is now. Filling each block just before its use finds it still in cache.
  class GhostFiller
  {
  public:
    /// Collective.
    GhostFiller(const SolverParts &problem,
                const WidthTables &widths,
                bool is_for_background = false);

    /// Sends what other ranks need of `field`, and prepares the boundaries for a stage with that
    /// time and lead. Collective.
    void start(Field &field, double time, double lead = 0.);
    void finish();

    /// Whether fill() must come after finish().
    bool needs_messages(const int b) const { return plan.block(b).has_remote_sources; }

    void fill(int b, Field &field);

    /// Like fill(), but copies the blocks and their ghost cells into one array, and leaves `field`
    /// as it is.
    void gather(const Strip &strip, const Field &field, View array);

    /// All three, for every block.
    void fill_all(Field &field, double time);

    /// In `copy`, a copy of a filled block, replaces the ghost cells that were interpolated by the
    /// coarse averages themselves, and those at walls by plain mirror images.
    void flatten_coarse_ghosts(int b, const Field &field, View copy);

    /// See BlockStage::walls.
    std::array<ConstView, 6> walls(const int b) const { return boundaries.walls(handles[b][0]); }

    /// See Boundaries for these.
    bool has_openings(const int b, const int side) const
    {
      return boundaries.has_openings(handles[b][0], side);
    }
    SideRule::Opening opening(const int b, const int side, const Index &face) const
    {
      return boundaries.opening(handles[b][0], side, face);
    }

    Boundaries boundaries;

  private:
    void fill_from_neighbours(int b, const Field &field, const Box &wanted, View block);
    void fill_from_own_cells(int b, View block) const;
    void fill_patch(int b, const Field &field);
    void interpolate(int b, View block);

    SolverParts problem;
    const WidthTables &widths;
    GhostPlan plan;
    std::unique_ptr<Interpolator> interpolator;
    bool is_for_background;
    /// The boxes for interpolate().
    std::vector<Box> children;
    CellArray patch;
    CellArray patch_deviations;

    /// Each block's two handles with the boundaries: for itself, and for its patch.
    std::vector<std::array<int, 2>> handles;
  };
} // namespace tercet::internal
