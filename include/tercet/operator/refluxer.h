#pragma once

#include <tercet/mesh/exchange.h>
#include <tercet/problem/problem.h>
#include <tercet/problem/width_tables.h>
#include <tercet/scheme/block_stage.h>

namespace tercet::internal
{
  /// Makes each coarse face at a level jump carry the sum of the fine fluxes, on the mesh as it is
  /// now. Blocks are updated with their own fluxes and corrected afterwards, so no level waits
  /// for another.
  class Refluxer
  {
  public:
    /// Collective.
    Refluxer(const Problem &problem, const WidthTables &widths);

    /// Where the kernel is to keep a block's fluxes through those sides that have a level jump.
    std::array<View, 6> side_fluxes(int b);

    /// Comes after the kernel, if there is a bed.
    void add_bed_forces(int b, const BlockStage &stage);

    /// Sends the fine fluxes, once all blocks that touch another rank are updated. Collective.
    void start() { exchange.start(fluxes); }
    void finish() { exchange.finish(); }

    bool has_finer_side(const int b) const { return has_jump[b] && !finer_sides[b].empty(); }

    /// Corrects a block that was updated by `factor` times the operator.
    void correct(int b, double factor, View result);

  private:
    struct FinerSide
    {
      int side;
      std::vector<Exchange::Ticket> tickets;
    };

    void add_side(int b, const Neighbour &neighbour, int side);

    Problem problem;
    const WidthTables &widths;
    int n_sides;
    Exchange exchange;

    /// An array for each side of each block; empty where the levels are equal.
    Field fluxes;
    /// For each block, whether any of those arrays is in use. This is quicker to look up.
    std::vector<bool> has_jump;
    std::vector<std::vector<FinerSide>> finer_sides;

    /// For each side of the block in work: the fine fluxes, and then the cells' corrections.
    std::array<CellArray, 6> corrections;
  };
} // namespace tercet::internal
