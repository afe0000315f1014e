#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/settings.h>
#include <tercet/base/surface.h>

#include <string>

// These are collective, exist only in builds with Cairo, and return a remark for the log or
// nothing.
namespace tercet::internal
{
  /// In 2D: the pressure, the fields and the viscous loads along the surface.
  std::string plot_surface(const std::string &path,
                           const SolidSurface &,
                           const Settings &,
                           const Communicator &);

  /// In 3D: the surface from above and upstream, in the colours of the picture's variable.
  std::string
  draw_body(const std::string &path, const SolidSurface &, const Settings &, const Communicator &);
} // namespace tercet::internal
