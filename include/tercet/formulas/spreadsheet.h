#pragma once

#include <string>
#include <vector>

namespace tercet::internal
{
  struct SheetRow
  {
    int line;
    std::vector<double> values;
  };

  /// The rows of numbers in a spreadsheet's export: at least one, all with two columns or all with
  /// three. Titles and a header before them, comments after # and empty rows are passed over.
  /// Anything else gets an InputError that names `file`, the line and the cause.
  std::vector<SheetRow> read_spreadsheet(const std::string &file, const std::string &bytes);
} // namespace tercet::internal
