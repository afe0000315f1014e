#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/mesh/axis.h>

namespace tercet::internal
{
  /// Where an array lies along a radius, on which children differ in volume.
  struct Radius
  {
    /// Null if there is none.
    const Axis *axis = nullptr;
    int direction = 0;
    int level = 0;
    /// The global index of the array's cell 0.
    int first = 0;

    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): callers have checked that there is one.
    double share(const Index &cell) const { return axis->share(level, first + cell[direction]); }
  };

  /// Takes a box of cells from an array that has the same level or is one finer.
  struct Transfer
  {
    /// In the target's numbering.
    Box box;

    /// Target cell i is the mean of the `ratio` source cells from ratio * i + shift on.
    Index shift = {};
    Index ratio = {1, 1, 1};

    void apply(const ConstView &source,
               int n_components,
               const View &target,
               const Radius &of_source = {}) const;
  };
} // namespace tercet::internal
