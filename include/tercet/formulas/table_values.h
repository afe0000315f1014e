#pragma once

#include <tercet/formulas/sheet.h>

#include <array>
#include <string>
#include <vector>

// From a file's text to the numbers of a table. Errors name `file`, the line and the cause.
namespace tercet::internal
{
  /// Values on a line, or on a grid.
  struct TableValues
  {
    /// Rising. The second is empty for a line.
    std::array<std::vector<double>, 2> axes;
    /// The first axis runs fastest. NaN stands for no data.
    std::vector<double> values;
    /// Where each value stands in the file.
    std::vector<int> lines;
    /// How far the values hold beyond each end of each axis. Those of cells reach to their faces.
    std::array<std::array<double, 2>, 2> margins = {};
  };

  /// From a spreadsheet's export. `columns` picks the arguments and the value by header or by
  /// number. If it is empty, the sheet must have two or three columns besides texts and an index.
  TableValues read_spreadsheet(const std::string &file,
                               const std::string &text,
                               const std::vector<std::string> &columns);

  /// The same choice of a sheet's columns, in the order of its rows. No cell may be empty.
  std::vector<std::vector<double>> read_columns(const std::string &file,
                                                const Sheet &sheet,
                                                const std::vector<std::string> &columns);

  /// ESRI's ASCII raster.
  bool is_esri_grid(const std::string &text);
  TableValues read_esri_grid(const std::string &file, const std::string &text);
} // namespace tercet::internal
