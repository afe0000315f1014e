#pragma once

#include <string>

namespace tercet::internal
{
  /// The least memory limit, in bytes, of the Linux control groups that hold this process, as a
  /// container's or a Slurm job's do; infinity if there is none. /proc and the groups' mount points
  /// are sought below `root`.
  double control_group_memory(const std::string &root = "");
} // namespace tercet::internal
