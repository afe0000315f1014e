#pragma once

#include <tercet/base/functions.h>
#include <tercet/formulas/formula.h>

#include <memory>
#include <vector>

namespace tercet::internal
{
  /// Points that differ in x and in their variables.
  struct PointRow
  {
    int count = 0;
    const double *x = nullptr;
    double y = 0.;
    double z = 0.;
    double time = 0.;
    /// Variable k of point i is at `variables[k * stride + i]`.
    const double *variables = nullptr;
    std::ptrdiff_t stride = 0;
  };

  /// Evaluates a few formulas together along a row, an operation at a time and in packs, with the
  /// bits that an Evaluator gives. For one thread; a call allocates nothing.
  ///
  /// What is constant along a row is worked out once for it. What depends only on x and t is kept
  /// from row to row. So a product like sin(x) sin(y) costs one multiplication a point.
  class RowEvaluator
  {
  public:
    RowEvaluator(const std::vector<Formula> &formulas, int longest_row);
    RowEvaluator(const RowEvaluator &) = delete;
    RowEvaluator(RowEvaluator &&) = default;

    void operator()(const PointRow &row);

    /// A formula's values along the last row. They may be the row's own inputs.
    const double *operator[](const int formula) const { return rows[results[formula]]; }

  private:
    struct Step
    {
      const Node *node;
      int number;
      /// Where its values go; null for an input, and for a constant that no row reads.
      double *room = nullptr;
    };

    void make_room(int longest_row);
    void run_once(const Step &step, const PointRow &row);
    void run_along(const Step &step, const PointRow &row);

    std::unique_ptr<Graph> graph;
    std::vector<int> results;
    int x_node = -1;

    std::vector<Step> once;
    std::vector<Step> kept;
    std::vector<Step> always;

    /// For each node: its value if it is constant along the row, and its row.
    std::vector<double> scalars;
    std::vector<const double *> rows;
    std::vector<double> storage;
    std::vector<double> call_arguments;

    PointRow last;
    std::vector<double> last_x;
  };
} // namespace tercet::internal
