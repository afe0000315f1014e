#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/settings.h>
#include <tercet/mesh/block_mesh.h>

namespace tercet::internal
{
  class Physics;
  class Solid;

  /// Counts the cells in the solid's band on all ranks; `solid` may be null. With `changes`,
  /// estimates the count after them. Collective.
  double count_band_cells(const BlockMesh &mesh,
                          const Solid *solid,
                          const std::vector<Change> &changes = {});

  /// Compares the memory that a mesh needs with what the machines have, before it is allocated.
  class MemoryBudget
  {
  public:
    /// Collective.
    MemoryBudget(const Settings &settings,
                 const Physics &physics,
                 const Communicator &communicator);

    /// The bytes that so many blocks, with so many cells in the band of a solid, take on all ranks
    /// together.
    double bytes_for(double n_blocks, double n_band_cells) const;

    /// Empty if they fit, and else says why not. The same on every rank.
    std::string objection(double n_blocks, double n_band_cells) const;

    /// Returns the settings if their base mesh fits, and throws an InputError if not.
    const Settings &require_base_mesh(const Settings &settings, double n_band_cells = 0.) const;

  private:
    /// The widths and positions that blocks at one place along an axis share.
    struct AxisTables
    {
      double bytes = 0.;
      /// How many such places there are, on all levels.
      double most = 0.;
      /// The widths of an even axis, which all places on a level share.
      double shared_bytes = 0.;
    };

    static AxisTables tables_along(const Settings &settings, int direction);

    /// The bytes of a rank that has so many blocks.
    double rank_bytes(double n_blocks, double n_band_cells) const;

    double bytes_per_block;
    double bytes_per_band_cell;
    std::array<AxisTables, 3> tables;
    double bytes_per_rank;
    /// The peak memory in a regrid, divided by the memory between regrids.
    double margin = 1.;
    int n_ranks;
    int ranks_per_node = 1;

    /// Minima over the ranks: of a node's memory, and of the limits on the job or container and on
    /// one process.
    double node_limit;
    double job_limit;
    double process_limit;

    /// Maxima over the ranks of what a process uses already: address space, and private memory.
    double taken_addresses = 0.;
    double taken_memory = 0.;
  };
} // namespace tercet::internal
