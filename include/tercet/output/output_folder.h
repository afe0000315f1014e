#pragma once

#include <tercet/base/settings.h>

namespace tercet::internal
{
  /// Creates the output folder with its parents, and makes sure that it can be written to. Throws
  /// an InputError with the system's reason. Not collective.
  void create_output_folder(const Settings &settings);

  /// Removes the summary, the report, the lists of frames, the plots over time, and the frames from
  /// `first_frame` on, that an earlier run has left; from frame 0 on, its probes too. Touches no
  /// file under a name that Tercet does not write. Not collective.
  void remove_stale_results(const std::string &directory, int first_frame);
} // namespace tercet::internal
