#pragma once

#include <tercet/formulas/row_evaluator.h>
#include <tercet/sampling/state_averager.h>

#include <vector>

namespace tercet::internal
{
  /// Finds, in a list of cells, those on which a state function has the same constant value as on
  /// the cell before. Most of a prescribed side is like that, even if a front travels along it.
  ///
  /// It reads the points at which a StateAverager looks for a constant, but many at once.
  class RepeatFinder
  {
  public:
    RepeatFinder(const std::vector<Formula> &state, int dimension);

    void clear() { n_cells = 0; }
    void add(const StateAverager::Part &cell);

    void search(double time);

    bool repeats(const std::size_t cell) const { return verdicts[cell] != 0.; }

  private:
    /// So many cells are searched at once.
    static constexpr int batch = 32;

    /// x, y or z of one point in each cell of a batch.
    double *coordinates(std::size_t first_cell, int direction, int point);

    int n_variables;
    int n_points;
    RowEvaluator evaluator;
    std::size_t n_cells = 0;
    std::vector<double> positions;
    std::vector<double> verdicts;
  };
} // namespace tercet::internal
