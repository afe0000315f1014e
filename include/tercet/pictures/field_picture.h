#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>

#include <string>

namespace tercet::internal
{
  /// Draws a 2D frame, or a slice of a 3D one, with axes and a colour bar. Collective. Exists only
  /// in builds with Cairo.
  void write_field_picture(const std::string &path,
                           const std::string &title,
                           const Frame &,
                           const OutputSettings &,
                           const Communicator &);
} // namespace tercet::internal
