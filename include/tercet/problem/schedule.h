#pragma once

#include <tercet/base/settings.h>

namespace tercet::internal
{
  /// In a steady run, clears the end time, the frames' interval and the relaxation time, none of
  /// which has a bearing on its result.
  Settings without_unused_times(Settings settings);

  /// Those of their keys that the case sets.
  std::vector<std::string> unused_time_keys(const Settings &settings);

  /// The first time after `time` that a step must end on: a frame's, or the end.
  double next_stop(const Settings &settings, double time);

  /// Whether a step between these times ends on a frame's time, but for round-off.
  bool reaches_frame(const Settings &settings, double from, double to);

  /// Where a step of at most `dt` from `time` ends. Only the step that would pass `stop` is cut
  /// short, and a step is stretched only to absorb a remainder made of round-off.
  double end_of_step(double time, double dt, double stop);

  /// Shortens the last few steps before `stop` alike, rather than the very last by much. Cut cells
  /// mix by a fixed share in each step, so a short one would disturb the loads that are reported.
  double even_step(double time, double dt, double stop);
} // namespace tercet::internal
