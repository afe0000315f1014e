#pragma once

#include <tercet/checkpoint/header.h>
#include <tercet/solver/solver.h>

// For checkpoints in which find_damage() has found none. Collective; all ranks throw the same
// error.
namespace tercet::internal
{
  CheckpointHeader read_checkpoint_header(const std::string &path, const Communicator &);

  /// Gives a new solver the saved mesh and cells, and the header's progress. Each rank reads its
  /// own blocks.
  void restore_checkpoint(const std::string &path, const CheckpointHeader &header, Solver &solver);
} // namespace tercet::internal
