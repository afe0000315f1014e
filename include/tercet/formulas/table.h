#pragma once

#include <tercet/formulas/graph.h>
#include <tercet/formulas/table_values.h>

namespace tercet::internal
{
  /// A function that interpolates linearly between values on a line, or on a grid.
  class Table : public FileFunction
  {
  public:
    /// From a spreadsheet's export or an ESRI grid; see read_spreadsheet(). Throws an InputError
    /// that names the file, the line and the cause.
    Table(std::string name,
          std::string file_name,
          const std::string &bytes,
          const std::vector<std::string> &columns = {});

    int n_arguments() const override { return data->axes[1].empty() ? 1 : 2; }
    std::string fingerprint() const override;

    ValueRange enclose(const ValueRange *arguments) const override;
    double operator()(const double *arguments) const override;
    std::string complaint(const double *arguments) const override;
    std::shared_ptr<const Callee> derivative(int argument) const override;

  private:
    bool covers(int axis, double argument) const;

    /// The result, as a weighted sum of `read(place in the values)`.
    template <typename Reader>
    double combine(const double *arguments, const Reader &read) const;

    std::string name;
    std::string file;
    std::shared_ptr<const TableValues> data;
    /// The axis along which this is the slope of the values, or -1 for the values themselves.
    int slope_axis = -1;
  };
} // namespace tercet::internal
