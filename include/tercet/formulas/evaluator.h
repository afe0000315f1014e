#pragma once

#include <tercet/base/functions.h>
#include <tercet/formulas/formula.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Evaluates a few formulas together at a point, for one thread. It skips whatever has the same
  /// inputs as in the previous call.
  class Evaluator
  {
  public:
    explicit Evaluator(const std::vector<Formula> &formulas);

    /// Writes a value for each formula. `variables` may be null if none is read.
    void operator()(const Point &position, double t, const double *variables, double *values);

    /// If a call's failure is why a formula was NaN in the last evaluation, its complaint.
    std::string complaint(int formula) const;

  private:
    struct Step
    {
      const Node *node;
      unsigned inputs;
      int result;
      std::array<int, 3> arguments;
    };

    /// Shared among copies, since the steps point into it.
    std::shared_ptr<Graph> graph;
    std::vector<int> results;
    std::vector<Step> steps;
    std::vector<double> known;
    std::array<double, 4> coordinates = {};
    bool is_fresh = true;
    std::vector<double> call_arguments;
  };
} // namespace tercet::internal
