#pragma once

#include <tercet/mesh/ghost_plan.h>
#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// The cells that a stage has left inadmissible, and whose faces are to take the first-order
  /// flux, on the mesh as it is now. Ghost cells carry their source's marks, so both sides of a
  /// face agree, across blocks, levels and ranks.
  class RepairMarks
  {
  public:
    /// Collective.
    explicit RepairMarks(const Problem &problem);

    void clear();

    /// Marks the inadmissible cells of `result`. If one of them was marked before, first order has
    /// not helped it: then this returns false. Local.
    bool mark_inadmissible(const Field &result);

    /// Fills the ghost cells' marks. Collective.
    void spread();

    /// Whether the last round added a mark to the block or to its ghost cells.
    bool has_new_marks(const int b) const { return new_marks[b] != 0; }

    ConstView of_block(const int b) const { return marks[b].view(); }

    /// On this rank.
    long long count() const { return n_marked; }

    /// The block and cell that made mark_inadmissible() return false.
    std::pair<int, Index> beyond_repair = {};

  private:
    void fill_ghosts();

    Problem problem;
    GhostPlan plan;
    /// Any positive mark asks for first order.
    static constexpr double failed = 1.;
    static constexpr double near_a_failure = 0.5;
    Field marks;
    CellArray patch;

    /// For each block: the sum of its marks with ghost cells, and whether that has just grown.
    std::vector<double> totals;
    std::vector<char> new_marks;
    long long n_marked = 0;
  };
} // namespace tercet::internal
