#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>
#include <tercet/base/settings.h>
#include <tercet/output/picture_notes.h>

namespace tercet::internal
{
  /// Names within the output folder; empty for a format that was not written.
  struct FrameFiles
  {
    std::string vtu;
    std::string csv;
    std::string png;
  };

  /// Writes a frame as `name` and an ending, in each format asked for. A build without Cairo leaves
  /// out the picture. `n_vtu_files` is as for write_vtu(). Collective; all ranks throw the same
  /// RunError.
  FrameFiles write_frame(const Frame &,
                         Geometry,
                         const std::string &name,
                         const OutputSettings &,
                         const std::string &title,
                         const Communicator &,
                         PictureNotes &,
                         int n_vtu_files = 0);
} // namespace tercet::internal
