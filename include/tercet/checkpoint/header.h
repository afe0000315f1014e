#pragma once

#include <tercet/checkpoint/case_record.h>
#include <tercet/problem/progress.h>

namespace tercet::internal
{
  class Hdf5File;

  /// All of a checkpoint but its blocks and their cells.
  struct CheckpointHeader
  {
    CaseRecord record;
    Progress progress;
    double end_time = 0.;
    long long finest_level = 0;

    /// Of the frames written so far.
    std::vector<double> frame_times;

    bool is_finished() const { return progress.time >= end_time; }
  };

  void put_header(const Hdf5File &file, const CheckpointHeader &header);
  CheckpointHeader get_header(const Hdf5File &file);
} // namespace tercet::internal
