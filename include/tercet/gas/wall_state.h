#pragma once

#include <tercet/base/settings.h>

#include <string>

namespace tercet::internal
{
  /// What a no-slip wall is given at one point.
  struct WallState
  {
    Point velocity = {};
    double temperature = adiabatic;
  };

  /// Reads the keys that a wall needs at one place and time.
  struct WallReader
  {
    /// `preset` is for an empty function. Any other value must be finite and above `least`, or
    /// else gets a complaint.
    double read(const char *key, const FieldFunction &function, double preset, double least);

    WallState state();

    const Settings &settings;
    Point position;
    double time;
    std::string complaint = {};
  };

  bool walls_change_in_time(const Settings &settings);
} // namespace tercet::internal
