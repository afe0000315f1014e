#pragma once

#include <tercet/formulas/graph.h>

#include <array>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// A function that interpolates linearly between values on a line, or on a grid.
  class Table : public Callee
  {
  public:
    /// From a spreadsheet's export with two or three columns. Throws an InputError that names
    /// `file`, the line and the cause.
    Table(std::string name, const std::string &file, const std::string &bytes);

    int n_arguments() const { return axes[1].empty() ? 1 : 2; }

    /// Is equal for tables of the same numbers.
    std::string fingerprint() const;

    double operator()(const double *arguments) const override;
    std::string complaint(const double *arguments) const override;

  private:
    bool covers(int axis, double argument) const;

    std::string name;
    /// Rising. The second is empty for a line.
    std::array<std::vector<double>, 2> axes;
    /// The first axis runs fastest.
    std::vector<double> values;
  };
} // namespace tercet::internal
