#pragma once

#include <tercet/problem/problem.h>
#include <tercet/problem/width_tables.h>
#include <tercet/scheme/block_stage.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// The mass fluxes that carry tracers through a Background state. The gas has the background's
  /// whole numerical mass flux subtracted, but tracers must still move with the background's true
  /// wind. So for them only the *false* flux, numerical minus true, is subtracted, and a uniform
  /// tracer stays uniform.
  class BackgroundWind
  {
  public:
    explicit BackgroundWind(const Problem &problem)
      : problem(problem)
    {}

    /// Completes the blocks' `views`, whose fluxes and sources are recorded. Collective.
    void rebuild(const WidthTables &widths, std::vector<BlockBackground> &views);

  private:
    struct Block
    {
      /// For each direction, the true mass flux. Empty until the recorded one is other than 0.
      std::array<CellArray, 3> sampled;
      std::array<CellArray, 3> false_mass_fluxes;
      CellArray false_inflow;
    };

    /// The mean over the open part of each face.
    CellArray sample(int b, int direction) const;

    /// Writes the wind through each face to `winds`, and keeps the rest of the recorded mass flux.
    void split_fluxes(int b, int direction, BlockBackground &view, View winds);

    const Problem &problem;
    BlockMap<Block> blocks;
  };
} // namespace tercet::internal
