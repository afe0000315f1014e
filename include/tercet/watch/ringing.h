#pragma once

#include <tercet/base/value_range.h>

namespace tercet::internal
{
  /// How far a value swings to and fro, in one window of time after another.
  class Ringing
  {
  public:
    /// Each window lasts at least `window`.
    void add(double time, double value, double window);

    /// Half the distance that the value has both risen and fallen in the last whole window.
    double swing() const { return last; }

    /// Whether the swing has grown by half, step by step. A wave that arrives raises it at once.
    bool has_built_up() const;

  private:
    struct Window
    {
      double start = 0.;
      int n_values = 0;
      ValueRange values = ValueRange::empty();
      double rise = 0.;
      double fall = 0.;
    } present;

    double last = 0.;
    /// The least swing so far, and the greatest since then.
    ValueRange swings = ValueRange::empty();
    int n_records = 0;
    /// The second record, since the first window may hold just the front of a wave.
    double base = 0.;
  };
} // namespace tercet::internal
