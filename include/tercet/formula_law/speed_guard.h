#pragma once

#include <tercet/formula_law/law.h>

#include <vector>

namespace tercet::internal
{
  /// A system's variables are limited one by one, so a face may get the depth of a film with the
  /// discharge of a flood. This gives a face whose waves are unlike those of both its cells its own
  /// cell's average.
  class SpeedGuard
  {
  public:
    SpeedGuard(const FormulaLaw &law, const Physics &physics);

    /// `row` has the lower sides of some faces and then the upper ones, with the `states` that
    /// `law` has just read. Returns whether any state has changed.
    bool apply(ConstView averages,
               int direction,
               const Index &first,
               PointRow row,
               const LawRows &law,
               View states);

  private:
    const int n;
    std::vector<LawRows> speeds;
    CellArray cells;
  };
} // namespace tercet::internal
