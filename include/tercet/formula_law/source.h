#pragma once

#include <tercet/base/settings.h>
#include <tercet/scheme/physics.h>

namespace tercet::internal
{
  /// Adds the settings' Source, if there is any.
  void add_source_term(const Settings &settings, Physics &physics);
} // namespace tercet::internal
