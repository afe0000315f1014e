#pragma once

#include <tercet/base/communicator.h>

// The checkpoints in an output folder. Only files under the very names that Tercet writes count.
namespace tercet::internal
{
  std::string checkpoint_path(const std::string &directory, long long step);

  /// In rising order; none if there is no such folder. Collective.
  std::vector<long long> checkpoint_steps(const std::string &directory, const Communicator &);

  /// Removes the checkpoints whose steps `is_kept` rejects, the oldest first, and the drafts that a
  /// killed run leaves. Collective.
  void prune_checkpoints(const std::string &directory,
                         const std::function<bool(long long step)> &is_kept,
                         const Communicator &);
} // namespace tercet::internal
