#pragma once

#include <array>
#include <charconv>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// A CSV file of numbers that grows by whole rows as the run goes. One rank writes it. The first
  /// column, a step or a time, never falls.
  class GrowingTable
  {
  public:
    /// Keeps the whole rows that the file has, up to `last_key` in the first column; -1 starts it
    /// anew. Columns are matched by name. In one that the file lacks, those rows get NaN. One that
    /// only the file has moves behind the others and gets NaN from now on, unless it holds nothing
    /// else.
    GrowingTable(std::string path, const std::vector<std::string> &columns, double last_key);

    /// The first column of the last row that the constructor kept, or -1.
    double last_kept_key() const { return kept_key; }

    template <typename Number>
    void add(const Number value)
    {
      std::array<char, 32> digits{};
      rows.append(digits.data(),
                  std::to_chars(digits.begin(), digits.end(), value).ptr - digits.data());
      rows += ',';
    }

    void end_row()
    {
      rows += padding;
      rows.back() = '\n';
    }

    /// Whether rows have waited for a second, or fill the buffer.
    bool wants_flush() const;

    /// Throws a RunError if the rows cannot be written.
    void flush();

  private:
    void cut_back(const std::vector<std::string> &columns, double last_key);

    std::string path;
    std::string rows;
    /// A row's entries in the columns that only earlier rows fill.
    std::string padding;
    double last_flush;
    double kept_key = -1.;
  };

  /// Renames those of `columns` that the table at `path` has, so that a GrowingTable starts them
  /// anew. The new names end in `suffix`, and differ from all that are `taken`. Returns each old
  /// name with its new one.
  std::vector<std::array<std::string, 2>> set_columns_aside(const std::string &path,
                                                            const std::vector<std::string> &columns,
                                                            const std::string &suffix,
                                                            const std::vector<std::string> &taken);

  /// The column names of the table at `path`; one empty name if there is no such file.
  std::vector<std::string> csv_header(const std::string &path);

  /// The fields of a line that has no quotes.
  std::vector<std::string> csv_fields(const std::string &line);

  /// NaN if the text is no number.
  double csv_number(const std::string &field);
} // namespace tercet::internal
