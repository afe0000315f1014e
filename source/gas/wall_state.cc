#include <tercet/base/text.h>
#include <tercet/gas/wall_state.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  double WallReader::read(const char *key,
                          const FieldFunction &function,
                          const double preset,
                          const double least)
  {
    std::string cause;
    double value = NAN;
    try
      {
        value = function ? function.evaluate(position, time) : preset;
      }
    catch (...)
      {
        cause = " " + caught_text();
      }
    if (value != preset && !(value > least && value < HUGE_VAL))
      complaint = locate(settings, key) + " is " + to_text(value) + " at " +
                  position_text(position, settings.dimension) + ", t = " + to_text(time) +
                  ".\nIt must be finite" + (least == 0. ? " and positive." : ".") + cause;
    return value;
  }

  WallState WallReader::state()
  {
    WallState result;
    for (int a = 0; a < settings.dimension; ++a)
      result.velocity[a] =
        read("Boundaries/Wall velocity", settings.wall_velocity[a], 0., -HUGE_VAL);
    result.temperature =
      read("Boundaries/Wall temperature", settings.wall_temperature, adiabatic, 0.);
    return result;
  }

  bool walls_change_in_time(const Settings &settings)
  {
    const auto varies = [](const FieldFunction &function) {
      return function && function.depends_on_time;
    };
    return varies(settings.wall_temperature) ||
           std::any_of(settings.wall_velocity.begin(), settings.wall_velocity.end(), varies);
  }
} // namespace tercet::internal
