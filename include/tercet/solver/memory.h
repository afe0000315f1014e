#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/settings.h>

namespace tercet::internal
{
  /// Compares the memory that a mesh needs with what the machines have, before it is allocated.
  class MemoryBudget
  {
  public:
    /// Collective.
    MemoryBudget(const Settings &settings, int n_components, const Communicator &communicator);

    /// The bytes that so many blocks take on all ranks together.
    double bytes_for(double n_blocks) const { return n_blocks * bytes_per_block; }

    /// Empty if so many blocks fit, and else says why not. The same on every rank.
    std::string objection(double n_blocks) const;

    /// Returns the settings if their base mesh fits, and throws an InputError if not.
    const Settings &require_base_mesh(const Settings &settings) const;

  private:
    double bytes_per_block;
    double bytes_per_rank;
    int n_ranks;
    int ranks_per_node = 1;

    /// The least that any node has, that it grants the job or container, and any single process.
    double node_limit;
    double job_limit;
    double process_limit;
  };
} // namespace tercet::internal
