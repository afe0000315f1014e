#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/base/timings.h>
#include <tercet/files/files.h>
#include <tercet/output/growing_table.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace tercet::internal
{
  namespace
  {
    constexpr std::size_t buffer_bytes = 1 << 16;
  }

  std::vector<std::string> csv_fields(const std::string &line)
  {
    std::vector<std::string> fields(1);
    for (const char c : line)
      if (c == ',')
        fields.emplace_back();
      else
        fields.back() += c;
    return fields;
  }

  double csv_number(const std::string &field)
  {
    double value = NAN;
    std::from_chars(field.data(), field.data() + field.size(), value);
    return value;
  }

  GrowingTable::GrowingTable(std::string path,
                             const std::vector<std::string> &columns,
                             const double last_key)
    : path(std::move(path))
    , last_flush(seconds_now())
  {
    cut_back(columns, last_key);
    if (kept_key < 0.)
      write_file(this->path, join(columns, ",") + "\n");
    rows.reserve(2 * buffer_bytes);
  }

  void GrowingTable::cut_back(const std::vector<std::string> &columns, const double last_key)
  {
    std::ifstream file(path);
    std::string line;
    std::getline(file, line);
    const std::vector<std::string> old_columns = csv_fields(line);
    if (old_columns.front() != columns.front())
      return;

    // A row that a kill has torn ends with the file, and not with a newline.
    std::uintmax_t kept_bytes = line.size() + 1;
    std::string rewritten = join(columns, ",") + "\n";
    while (std::getline(file, line) && !file.eof())
      {
        std::vector<std::string> fields = csv_fields(line);
        const double key = csv_number(fields.front());
        if (fields.size() != old_columns.size() || !(key >= kept_key && key <= last_key))
          break;
        kept_key = key;
        kept_bytes += line.size() + 1;
        if (old_columns == columns)
          continue;

        fields.emplace_back("nan");
        for (const std::string &column : columns)
          rewritten += fields[std::find(old_columns.begin(), old_columns.end(), column) -
                              old_columns.begin()] +
                       ",";
        rewritten.back() = '\n';
      }
    if (old_columns != columns)
      write_file(path, rewritten);
    else if (kept_key >= 0.)
      std::filesystem::resize_file(path, kept_bytes);
  }

  bool GrowingTable::wants_flush() const
  {
    return rows.size() > buffer_bytes || (!rows.empty() && seconds_now() > last_flush + 1.);
  }

  void GrowingTable::flush()
  {
    std::error_code ignored;
    const std::uintmax_t whole_rows = std::filesystem::file_size(path, ignored);
    std::ofstream file(path, std::ios::app);
    file << rows;
    file.close();
    if (!file)
      {
        const std::string reason = std::strerror(errno);
        std::filesystem::resize_file(path, whole_rows, ignored);
        throw RunError("Cannot write " + path + ": " + reason + ".");
      }
    rows.clear();
    last_flush = seconds_now();
  }
} // namespace tercet::internal
