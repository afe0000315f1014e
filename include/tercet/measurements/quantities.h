#pragma once

#include <tercet/base/settings.h>
#include <tercet/base/vocabulary.h>
#include <tercet/formulas/evaluator.h>
#include <tercet/formulas/row_evaluator.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// How many numbers a measurement is a function of: the primitive variables, their
  /// derivatives along each axis, and last the cell's share of gas.
  inline int n_measured_inputs(const int n_variables, const int dimension)
  {
    return n_variables * (1 + dimension) + 1;
  }

  /// The equation's own fields, and then the case's.
  std::vector<Measurement> frame_fields(const OutputSettings &output, const EquationInfo &equation);

  /// Evaluates some of a case's fields, or its integrands. A value may be infinite or NaN, but one
  /// that rests on a table read beyond its ends, or on a lambda that throws, is a RunError on this
  /// rank.
  class Quantities
  {
  public:
    /// `key` is the one that lists them.
    Quantities(const Settings &settings,
               const std::string &key,
               const std::vector<Measurement> &list,
               int n_variables,
               int longest_row = 1);

    int size() const { return static_cast<int>(names.size()); }
    const std::string &name(const int k) const { return names[k]; }
    int n_inputs() const { return static_cast<int>(point_inputs.size()); }

    /// The place of the share of gas among the inputs. The state's own come before it.
    int gas_share_input() const { return n_inputs() - 1; }

    bool reads(const int input) const { return is_read[input]; }
    bool has_derivatives(const int k) const { return is_differential[k]; }
    bool has_derivatives() const;

    /// Writes a value for each.
    void at(const Point &position, double time, const double *inputs, double *values);

    /// As at(), but a failure gives NaN.
    void quietly_at(const Point &position, const double time, const double *inputs, double *values)
    {
      evaluator(position, time, inputs, values);
    }

    void along(const PointRow &row);

    /// The values along the last row.
    const double *operator[](const int k) const { return row_evaluator[k]; }

  private:
    std::string place;
    int dimension;
    std::vector<std::string> names;
    std::vector<Formula> formulas;
    std::vector<bool> is_read;
    std::vector<bool> is_differential;
    Evaluator evaluator;
    RowEvaluator row_evaluator;
    std::vector<double> point_inputs;
    std::vector<double> point_values;
  };
} // namespace tercet::internal
