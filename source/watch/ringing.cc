#include <tercet/watch/ringing.h>

#include <algorithm>

namespace tercet::internal
{
  void Ringing::add(const double time, const double value, const double window)
  {
    if (present.n_values++ == 0)
      present.start = time;
    present.values.include(value);
    present.rise = std::max(present.rise, value - present.values.least);
    present.fall = std::max(present.fall, present.values.greatest - value);

    // Fewer values would miss the crests.
    constexpr int least_values = 16;
    if (present.n_values < least_values || time - present.start < window)
      return;

    last = 0.5 * std::min(present.rise, present.fall);
    present = {};
    if (last <= swings.least)
      {
        swings = {last, last};
        n_records = 0;
      }
    else if (last > swings.greatest)
      {
        swings.greatest = last;
        if (++n_records == 2)
          base = last;
      }
  }

  bool Ringing::has_built_up() const
  {
    constexpr int least_records = 4;
    constexpr double growth = 1.5;
    return n_records >= least_records && last > growth * base;
  }
} // namespace tercet::internal
