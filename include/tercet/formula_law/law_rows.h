#pragma once

#include <tercet/formulas/evaluator.h>
#include <tercet/formulas/row_evaluator.h>
#include <tercet/scheme/physics.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  struct KeyedFormula
  {
    /// For messages: "case.prm:12: X flux/h".
    std::string key;
    Formula formula;
  };

  std::vector<Formula> without_keys(const std::vector<KeyedFormula> &formulas);

  /// Evaluates formulas of the state along rows of up to twice the longest stretch, and puts into
  /// the physics' FaultLog the first value that is not finite although the state is.
  class LawRows
  {
  public:
    LawRows(const std::vector<KeyedFormula> &formulas, const Physics &physics);

    void operator()(const PointRow &row);

    /// For states that the run has not reached, and which may lie where a formula is undefined.
    void try_out(const PointRow &row) { rows(row); }

    const double *operator[](const int formula) const { return rows[formula]; }

  private:
    void report(const PointRow &row, int formula) const;

    std::vector<KeyedFormula> formulas;
    const Physics &physics;
    RowEvaluator rows;
  };

  /// The points of `count` cells from `first` on, at their positions in `lists`.
  inline PointRow points_of(const Place::Lists &lists,
                            const double time,
                            const Index &first,
                            const int count,
                            const double *variables,
                            const std::ptrdiff_t stride)
  {
    return {
      count, lists[0] + first[0], lists[1][first[1]], lists[2][first[2]], time, variables, stride};
  }
} // namespace tercet::internal
