#include <tercet/base/cell_array.h>
#include <tercet/base/control_group.h>
#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/mesh/block_size.h>
#include <tercet/solver/background.h>
#include <tercet/solver/memory.h>

#include <sys/resource.h>
#include <unistd.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The forest, the neighbours and the ghost plan, for each neighbour of a block.
    constexpr double bookkeeping_bytes = 250.;

    double physical_memory()
    {
      return static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
             static_cast<double>(sysconf(_SC_PAGESIZE));
    }

    double process_memory()
    {
      rlimit limit{};
      getrlimit(RLIMIT_AS, &limit);
      return static_cast<double>(limit.rlim_cur);
    }
  } // namespace

  MemoryBudget::MemoryBudget(const Settings &settings,
                             const int n_components,
                             const Communicator &communicator)
    : n_ranks(communicator.size())
    , node_limit(communicator.min(physical_memory()))
    , job_limit(communicator.min(control_group_memory()))
    , process_limit(communicator.min(process_memory()))
  {
    const int dim = settings.dimension;
    const Box block = box_of(block_size(settings)).grown(on_axes(dim, ghost_layers(settings)));
    bytes_per_block = (3. + (settings.background_state ? Background::n_arrays(dim) : 0)) *
                        CellArray::bytes(block, n_components) +
                      bookkeeping_bytes * std::pow(3., dim);

    // The kernel keeps four arrays a direction, each a few layers deep.
    const Box layers = dim == 1 ? block : block.with_range(dim - 1, 0, 4);
    bytes_per_rank = 4. * dim * CellArray::bytes(layers, n_components);

    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    ranks_per_node = static_cast<int>(communicator.max(Communicator(node).size()));
    MPI_Comm_free(&node);
  }

  std::string MemoryBudget::objection(const double n_blocks) const
  {
    const double blocks_of_rank = std::ceil(n_blocks / n_ranks);
    const double of_rank = bytes_for(blocks_of_rank) + bytes_per_rank;
    const double of_node = bytes_for(std::min(n_blocks, blocks_of_rank * ranks_per_node)) +
                           bytes_per_rank * ranks_per_node;
    if (of_node > job_limit && job_limit < node_limit)
      return "needs " + bytes_text(of_node) + " of memory on a machine where this job may use " +
             bytes_text(job_limit);
    if (of_node > node_limit)
      return "needs " + bytes_text(of_node) + " of memory on a machine that has " +
             bytes_text(node_limit);
    if (of_rank > process_limit)
      return "needs " + bytes_text(of_rank) + " of memory in a process that may use " +
             bytes_text(process_limit);
    return "";
  }

  const Settings &MemoryBudget::require_base_mesh(const Settings &settings) const
  {
    const Index blocks = base_blocks(settings);
    const std::string reason = objection(1. * blocks[0] * blocks[1] * blocks[2]);
    if (!reason.empty())
      throw InputError(locate(settings, "Mesh/Cells") + ": this mesh " + reason +
                       ".\nUse fewer cells with Refinement/Levels, larger blocks, or more nodes.");
    return settings;
  }
} // namespace tercet::internal
