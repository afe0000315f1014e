#pragma once

#include <tercet/cut_cells/cut_cell.h>
#include <tercet/cut_cells/stencil.h>

#include <array>
#include <optional>
#include <vector>

namespace tercet::internal
{
  /// The cut cells, the openings between them, and their pools. Each answer follows from the shape
  /// alone, and so is the same on every rank; it is cached until forget(). Indices are global, and
  /// may lie beyond the domain.
  class CutGeometry
  {
  public:
    /// A value for each of stencil_offsets().
    using Stencil = std::array<double, 26>;

    /// A cell too small for the step of the uncut mesh pools its gas with parts of its neighbours'
    /// (Berger and Giuliani, SIAM J. Sci. Comput. 46, 2024).
    struct Pool
    {
      /// The share of each neighbour's gas that joins it. Empty for a cell that needs none.
      std::vector<double> loans;

      /// The cell's own share of gas. It exceeds the true one in a gap so narrow that the
      /// neighbours have too little to lend.
      double share = 0.;
    };

    explicit CutGeometry(const Shape &shape)
      : shape(shape)
      , mesh(shape.mesh)
    {}

    /// Beyond a side that is not periodic, cells count as solid.
    const CutCell &cell(int level, const Index &cell) { return entry(level, cell).cut; }

    /// For each neighbour: the open share of the narrowest face on the way to it, along the most
    /// open of the shortest ways.
    Stencil links(int level, const Index &from);

    /// For each axis, 1 if all walls in and around a cell run along it, as a level floor does. It
    /// falls to 0 as they tilt.
    Point alignment(int level, const Index &from);

    const Pool &pool(int level, const Index &from);

    /// From a cell's centroid to a neighbour's, in the cell's widths.
    Point distance(int level, const Index &from, const Index &offset);

    /// A neighbour's gas, in volumes of the whole cell.
    double volume_beside(int level, const Index &from, const Index &offset);

    /// A point that is given in a cell's widths from its centre.
    Point position(int level, const Index &cell, const Point &within) const;

    Index wrapped(int level, Index cell) const;
    bool is_outside(int level, const Index &cell) const;

    void forget() { entries = {}; }

    const Shape &shape;
    const BlockMesh &mesh;

  private:
    /// In the first round all small cells request gas at once. Those that get too little request
    /// more in the second, wherever gas is left.
    enum Round
    {
      first_round,
      second_round
    };

    /// A cell asks all around only for what it cannot have along its wall's normal, as in a corner.
    enum class Lenders
    {
      along_normal,
      all_around
    };

    struct Entry
    {
      CutCell cut;
      /// For each round.
      std::array<std::optional<std::vector<double>>, 2> requests = {};
      std::array<std::optional<double>, 2> demands = {};
      std::optional<Pool> pool = {};
    };

    Entry &entry(int level, const Index &cell);

    /// The weight with which a cell borrows from each neighbour.
    Stencil preferences(int level, const Index &from, Round round, Lenders lenders);

    /// The loans that a cell would take if no other cell did.
    const std::vector<double> &requests(int level, const Index &from, Round round);

    /// The sum of the requests to a cell.
    double demand(int level, const Index &from, Round round);

    /// The share of a cell's gas that is not yet lent when a round begins.
    double supply(int level, const Index &from, Round round);

    /// The loans that a cell gets.
    Stencil grants(int level, const Index &from, Round round);

    /// The gas in such loans, in volumes of the whole cell.
    double volume_of(int level, const Index &from, const Stencil &loans);

    /// By level and cell.
    BlockMap<Entry> entries;
    Entry outside;
  };

  /// 0 for a diagonal neighbour that is offset along an axis of the walls' `alignment`, and 1 for
  /// the others. Using such a neighbour would mix a flow that varies only along the walls.
  double diagonal_weight(const Index &offset, const Point &alignment);
} // namespace tercet::internal
