#pragma once

#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Saves the solver's run, each rank its own blocks. The file gets its name only once it is
  /// on the disk and has been read back. Collective; all ranks throw the same RunError, and leave
  /// no draft.
  void write_checkpoint(const std::string &path,
                        const Solver &solver,
                        const std::vector<double> &frame_times);
} // namespace tercet::internal
