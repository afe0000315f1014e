#pragma once

#include <tercet/mesh/partition.h>
#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// With a relaxation time: the running mean of the SideRule::Sound inside each face on the
  /// domain's sides, less the background's. It is NaN where nothing is known yet. It is part of a
  /// run's state, and so goes through regrids and checkpoints.
  class SideMemory
  {
  public:
    static constexpr int n_values = std::tuple_size_v<SideRule::Sound>;

    /// Keeps a reference to the problem, which need not be complete before the first call.
    explicit SideMemory(const Problem &problem)
      : problem(problem)
    {}

    bool is_on() const { return problem.settings.relaxation_time.has_value(); }

    /// Starts anew on the mesh as it is now.
    void forget();

    /// Each face's values lie in the ghost cell beyond it. Empty for a block on no side.
    View of_block(const int b) { return arrays[b].view(); }

    /// After the mesh has changed. Collective.
    void follow_regrid(const Partition &old_partition, const std::vector<BlockId> &old_blocks);

    /// A block's values as one row, side by side, with x running fastest.
    std::size_t row_length() const;
    void get_row(int b, double *row) const;
    void set_row(int b, const double *row);

  private:
    CellArray blank() const;

    const Problem &problem;
    Field arrays;
  };
} // namespace tercet::internal
