#pragma once

#include <tercet/base/sweep.h>

namespace tercet::internal
{
  /// The arrays of one block, as its cells' changes in a stage are multiplied by their factors.
  struct StretchTask
  {
    /// A cell keeps its factor only if twice the change would leave it admissible too.
    static constexpr double margin = 2.;

    template <typename Number>
    void put(const Index &row,
             const std::ptrdiff_t i,
             const int c,
             const Number &old,
             const Number &change) const
    {
      store<Number>(change, &changes(row, c) + i);
      store<Number>(old + margin * change, &trial(row, c) + i);
    }

    ConstView state;
    /// The state after an Euler substep of the common length.
    ConstView plain;
    ConstView factors;
    View changes;
    /// What must be admissible.
    View trial;
  };
} // namespace tercet::internal
