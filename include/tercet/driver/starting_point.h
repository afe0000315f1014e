#pragma once

#include <tercet/base/communicator.h>
#include <tercet/checkpoint/header.h>
#include <tercet/driver/changed_measurements.h>
#include <tercet/problem/schedule.h>
#include <tercet/scheme/catalogue.h>

namespace tercet::internal
{
  /// Where a run takes up its work.
  struct StartingPoint
  {
    explicit StartingPoint(const Settings &settings)
      : settings(without_unused_times(settings))
      , unused_keys(unused_time_keys(settings))
    {}

    /// The case's, with what it leaves to the checkpoint filled in.
    Settings settings;
    std::vector<std::string> unused_keys;

    /// Empty for the initial state. Its α is the one to go on with.
    std::optional<CheckpointHeader> saved;

    /// The step in the checkpoint's name.
    long long step = -1;

    /// Whether the checkpoint's mesh was made for other settings.
    bool needs_regrid = false;

    /// Whether the sides' kinds, or a state that they may read, are not the checkpoint's.
    bool has_other_sides = false;

    ChangedMeasurements measurements;

    /// What to tell the user.
    std::string report;
  };

  /// The newest sound checkpoint in the output folder, or the initial state if there is no
  /// checkpoint. Throws an InputError if none is sound. Collective, and changes nothing.
  StartingPoint find_newest_checkpoint(const Settings &, const Communicator &);

  /// Fits a point's case and checkpoint to each other, and returns the log's lines about that.
  /// Throws an InputError if the case cannot go on from the checkpoint.
  std::string take_up(StartingPoint &point, const Catalogue &catalogue);

  /// Throws an InputError if a fresh start would discard an unfinished run. Collective.
  void require_no_unfinished_run(const Settings &, const Communicator &);
} // namespace tercet::internal
