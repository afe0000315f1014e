#pragma once

#include <tercet/formulas/bounds.h>
#include <tercet/numerics/exact_sum.h>
#include <tercet/problem/problem.h>
#include <tercet/sampling/gas_quadrature.h>

#include <map>
#include <optional>
#include <vector>

namespace tercet::internal
{
  /// Corrects the averages of cells with a jump where the StateAverager's points are too few: in a
  /// case with a solid, whose cut cells are read at one point, and for a feature that is only a few
  /// cells wide. Interval bounds on the formulas locate each jump, however small. A lambda has no
  /// bounds, and is only sampled on a lattice in the cut cells.
  ///
  /// An average that was nearly right keeps its bits, and mirrored data give mirrored bits.
  class JumpAverager
  {
  public:
    JumpAverager(const Problem &problem, const StateFunction &state, bool must_be_admissible);

    /// `averages` has the StateAverager's result for these cells, under their global indices.
    void mend(int level, const Box &cells, double time, View averages);

  private:
    /// A part of the present cell.
    struct Piece
    {
      CellPart part;
      bool is_cut;
      unsigned jumps;
    };

    /// Of the conserved variables in a cell's gas.
    struct Mean
    {
      std::vector<double> values;
      std::vector<ValueRange> ranges;
    };

    /// The cells of a level in which the formulas may jump, or `many_cells`.
    int count_jump_cells(int level);
    bool may_jump(int level, const Box &cells);

    void mend_cell(const CellPart &cell, bool is_cut, double *average, std::ptrdiff_t stride);

    /// Follows the jumps of the first `n_watched` variables. Empty if they have none, or if a point
    /// has a bad state.
    std::optional<Mean> mean_of(const CellPart &cell, bool is_cut, int n_watched);

    /// The axes along which to halve a part for the first `n_watched` variables.
    unsigned jumps_in(const CellPart &part, bool is_cut, int n_watched);
    unsigned sampled_jumps_in(const CellPart &part, bool is_cut, int n_watched);

    void integrate(const Piece &piece, const CellPart &cell);

    Problem problem;
    const StateFunction &state;
    bool must_be_admissible;
    std::optional<FormulaBounds> bounds;

    double time = 0.;
    /// By level, at that time.
    std::map<int, int> jump_cells;

    /// A cell's halving ends when more of its pieces than this hold a jump.
    std::size_t most_pieces = 0;

    /// Of each conserved variable, and then of 1.
    std::vector<ExactSum> sums;
    std::vector<ValueRange> ranges;
    bool is_sound = true;
  };
} // namespace tercet::internal
