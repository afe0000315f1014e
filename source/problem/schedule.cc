#include <tercet/base/features.h>
#include <tercet/problem/schedule.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Times that differ by less than this share are the same but for round-off.
    constexpr double time_round_off = 1e-14;
  } // namespace

  Settings without_unused_times(Settings settings)
  {
    if (is_steady(settings))
      {
        settings.end_time = settings.output.interval = 0.;
        settings.relaxation_time.reset();
      }
    return settings;
  }

  std::vector<std::string> unused_time_keys(const Settings &settings)
  {
    std::vector<std::string> keys;
    for (const auto &[key, value] :
         {std::pair("End time", settings.end_time),
          {"Output/Interval", settings.output.interval},
          {"Boundaries/Relaxation time", settings.relaxation_time.value_or(0.)}})
      if (is_steady(settings) && value > 0.)
        keys.emplace_back(key);
    return keys;
  }

  double next_stop(const Settings &settings, const double time)
  {
    if (is_steady(settings))
      return HUGE_VAL;
    const double interval = settings.output.interval;
    if (interval <= 0.)
      return settings.end_time;
    const double frame = (std::floor(time * (1. + time_round_off) / interval) + 1.) * interval;
    return frame < settings.end_time * (1. - time_round_off) ? frame : settings.end_time;
  }

  bool reaches_frame(const Settings &settings, const double from, const double to)
  {
    return !is_steady(settings) &&
           (to >= settings.end_time || next_stop(settings, to) != next_stop(settings, from));
  }

  double even_step(const double time, const double dt, const double stop)
  {
    // Aiming a little below `dt` leaves room for the waves to speed up.
    constexpr double most_even_steps = 32.;
    constexpr double room = 1e-3;
    const double steps = (stop - time) / dt;
    if (!(steps > 1. && steps < most_even_steps))
      return dt;
    return (stop - time) / std::ceil(steps + room * (steps - 1.));
  }

  double end_of_step(const double time, const double dt, const double stop)
  {
    // A step is stretched by this share of itself, rather than leave a sliver for the next.
    constexpr double most_stretch = 1e-6;
    if (std::isinf(stop))
      return time + dt;
    const double remainder = stop - (time + dt);
    return remainder < std::fmax(most_stretch * dt, 2. * time_round_off * stop) ? stop : time + dt;
  }
} // namespace tercet::internal
