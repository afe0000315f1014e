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
#include <iterator>
#include <limits>

namespace tercet::internal
{
  namespace
  {
    constexpr std::size_t buffer_bytes = 1 << 16;

    /// Calls `visit` with the fields and the bytes of each whole row up to `last_key`.
    template <typename Visitor>
    void for_each_kept_row(const std::string &path, const double last_key, const Visitor &visit)
    {
      std::ifstream file(path);
      std::string line;
      std::getline(file, line);
      const std::size_t n_columns = csv_fields(line).size();

      // A row that a kill has torn ends with the file, and not with a newline.
      double earlier_key = -1.;
      while (std::getline(file, line) && !file.eof())
        {
          const std::vector<std::string> fields = csv_fields(line);
          const double key = csv_number(fields.front());
          if (fields.size() != n_columns || !(key >= earlier_key && key <= last_key))
            return;
          earlier_key = key;
          visit(fields, line.size() + 1);
        }
    }

    /// The kept rows of a table, under another header.
    std::string rearranged_table(const std::string &path,
                                 const double last_key,
                                 const std::vector<std::string> &columns)
    {
      const std::vector<std::string> old_columns = csv_header(path);
      std::vector<std::size_t> places(columns.size());
      for (std::size_t k = 0; k < columns.size(); ++k)
        places[k] =
          std::find(old_columns.begin(), old_columns.end(), columns[k]) - old_columns.begin();

      std::string text = join(columns, ",") + "\n";
      for_each_kept_row(path, last_key, [&](const std::vector<std::string> &fields, std::size_t) {
        for (const std::size_t place : places)
          text += (place < fields.size() ? fields[place] : "nan") + ",";
        text.back() = '\n';
      });
      return text;
    }
  } // namespace

  std::vector<std::string> csv_header(const std::string &path)
  {
    std::string line;
    std::getline(std::ifstream(path), line);
    return csv_fields(line);
  }

  std::vector<std::array<std::string, 2>> set_columns_aside(const std::string &path,
                                                            const std::vector<std::string> &columns,
                                                            const std::string &suffix,
                                                            const std::vector<std::string> &taken)
  {
    std::vector<std::string> header = csv_header(path);
    std::vector<std::array<std::string, 2>> renamed;
    for (std::string &column : header)
      if (contains(columns, column))
        {
          std::string name = column + suffix;
          while (contains(header, name) || contains(taken, name))
            name += "_";
          renamed.push_back({column, name});
          column = name;
        }
    if (renamed.empty())
      return renamed;

    std::ifstream file(path);
    file.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
    write_file(path, join(header, ",") + "\n" + std::string(std::istreambuf_iterator(file), {}));
    return renamed;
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
    const std::vector<std::string> old_columns = csv_header(path);
    if (old_columns.front() != columns.front())
      return;

    std::uintmax_t kept_bytes = join(old_columns, ",").size() + 1;
    std::vector<bool> has_values(old_columns.size());
    for_each_kept_row(
      path, last_key, [&](const std::vector<std::string> &fields, const std::size_t bytes) {
        kept_key = csv_number(fields.front());
        kept_bytes += bytes;
        for (std::size_t k = 0; k < fields.size(); ++k)
          has_values[k] = has_values[k] || fields[k] != "nan";
      });
    if (kept_key < 0.)
      return;

    std::vector<std::string> all_columns = columns;
    for (std::size_t k = 0; k < old_columns.size(); ++k)
      if (has_values[k] && !contains(columns, old_columns[k]))
        {
          all_columns.push_back(old_columns[k]);
          padding += "nan,";
        }
    if (all_columns == old_columns)
      std::filesystem::resize_file(path, kept_bytes);
    else
      write_file(path, rearranged_table(path, last_key, all_columns));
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
