#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// The texts of a spreadsheet's export, without titles, comments and empty rows.
  struct Sheet
  {
    struct Row
    {
      int line;
      std::vector<std::string> cells;
    };

    char separator = ',';
    /// As long as each row, with empty names if there is no header.
    std::vector<std::string> header;
    /// At least one.
    std::vector<Row> rows;
  };

  /// Throws an InputError that names `file`, the line and the cause.
  Sheet read_sheet(const std::string &file, const std::string &text);

  /// Without quotes and outer spaces. A space as the separator stands for any run of them.
  std::vector<std::string> cells_of(const std::string &line, char separator);

  /// With a decimal point or a decimal comma.
  std::optional<double> number_in(std::string cell);

  /// Whether a cell is empty, or has one of the usual words for no data.
  bool is_blank(const std::string &cell);

  [[noreturn]] void refuse_line(const std::string &file, int line, const std::string &reason);
} // namespace tercet::internal
