#include <tercet/problem/schedule.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Times that differ by less than this share are the same but for round-off.
    constexpr double time_round_off = 1e-14;
  } // namespace

  double next_stop(const Settings &settings, const double time)
  {
    const double interval = settings.output.interval;
    if (interval <= 0.)
      return settings.end_time;
    const double frame = (std::floor(time * (1. + time_round_off) / interval) + 1.) * interval;
    return frame < settings.end_time * (1. - time_round_off) ? frame : settings.end_time;
  }

  bool reaches_frame(const Settings &settings, const double from, const double to)
  {
    return to >= settings.end_time || next_stop(settings, to) != next_stop(settings, from);
  }

  double end_of_step(const double time, const double dt, const double stop)
  {
    // A step is stretched by this share of itself, rather than leave a sliver for the next.
    constexpr double most_stretch = 1e-6;
    const double remainder = stop - (time + dt);
    return remainder < std::fmax(most_stretch * dt, 2. * time_round_off * stop) ? stop : time + dt;
  }
} // namespace tercet::internal
