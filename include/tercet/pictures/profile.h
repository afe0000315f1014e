#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>
#include <tercet/pictures/plot.h>

#include <vector>

namespace tercet::internal
{
  /// The panels that show a 1D frame, on the root rank. Where several cells fall on one pixel,
  /// their least and greatest value stand for them. Collective.
  std::vector<Panel> profile_panels(const Frame &, const PictureSettings &, const Communicator &);
} // namespace tercet::internal
