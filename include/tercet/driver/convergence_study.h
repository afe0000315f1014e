#pragma once

#include <tercet/driver/run.h>

namespace tercet::internal
{
  /// Runs a case on `n_meshes` meshes, each with twice the cells of the one before along every
  /// axis, and each in a folder of its own. Reports errors and orders, and writes them to the
  /// case's output folder. Without an exact solution, the differences between meshes stand for the
  /// errors, and give an estimate of the finest one's. Returns false if a run stopped early
  /// instead. Collective.
  bool study_convergence(const std::string &path,
                         const std::vector<std::string> &overrides,
                         int n_meshes,
                         const Catalogue &catalogue,
                         const Communicator &communicator,
                         const RunOptions &options);
} // namespace tercet::internal
