#pragma once

#include <tercet/gas/gas.h>

namespace tercet::internal
{
  /// The cell averages of what diffuses in a gas: the density, and then the velocity, the
  /// temperature p/ρ and the mass fractions. Ratios of averages would be second order.
  class SpecificAverages
  {
  public:
    /// For a block's cells and two layers around them.
    SpecificAverages(const Gas &gas, const Box &block_cells, int n_components);

    ConstView operator()(const BlockStage &stage);

  private:
    Gas gas;
    Box cells;
    int n_components;
    CellArray ratios;
    CellArray averages;
  };
} // namespace tercet::internal
