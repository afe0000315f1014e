#pragma once

#include <tercet/base/settings.h>
#include <tercet/scheme/physics.h>

#include <memory>

namespace tercet::internal
{
  /// Adds the settings' Source, if there is any.
  std::unique_ptr<Physics> with_source(const Settings &settings, std::unique_ptr<Physics> law);
} // namespace tercet::internal
