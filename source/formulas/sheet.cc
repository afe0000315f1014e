
#include <tercet/base/characters.h>
#include <tercet/base/errors.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/sheet.h>
#include <tercet/formulas/tokens.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <functional>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    using Cells = std::vector<std::string>;

    bool is_number(const std::string &cell)
    {
      return number_in(cell).has_value();
    }

    std::ptrdiff_t count_numbers(const Cells &cells)
    {
      return std::count_if(cells.begin(), cells.end(), is_number);
    }

    /// Up to the last one that is not empty.
    std::size_t count_filled(const Cells &cells)
    {
      return cells.rend() - std::find_if(cells.rbegin(), cells.rend(), [](const auto &cell) {
               return !cell.empty();
             });
    }

    /// The last row tells, since it is one of numbers.
    char separator_of(const std::vector<std::string> &lines)
    {
      const auto holds_several_numbers = [](const std::string &cell) {
        const Cells words = cells_of(cell, ' ');
        return words.size() > 1 && count_numbers(words) == static_cast<int>(words.size());
      };
      for (auto line = lines.rbegin(); line != lines.rend(); ++line)
        for (const char separator : {'\t', ';', ',', ' '})
          if (const Cells cells = cells_of(trim(*line), separator);
              count_filled(cells) > 1 && count_numbers(cells) > 0 &&
              (separator != ',' || std::none_of(cells.begin(), cells.end(), holds_several_numbers)))
            return separator;
      return ',';
    }

    /// What pandas writes above an index and columns without names: ",0,1".
    bool is_numbered_header(const Cells &cells, const Cells &last)
    {
      for (std::size_t k = 1; k < cells.size(); ++k)
        if (cells[k] != std::to_string(k - 1))
          return false;
      return cells[0].empty() && !last[0].empty();
    }

    /// A row that begins with a text counts only if the last one does too.
    bool begins_data(const Cells &cells, const Cells &last)
    {
      const auto is_filled = [](const std::string &cell) { return !cell.empty(); };
      const auto first = std::find_if(cells.begin(), cells.end(), is_filled);
      if (cells.end() - first < 2 || is_numbered_header(cells, last))
        return false;
      if (is_number(*first))
        return count_filled(cells) > 1UL + (first - cells.begin()) || cells.size() == last.size();
      return cells.size() == last.size() && count_numbers(cells) > 0 &&
             !is_number(last[first - cells.begin()]) && count_numbers(last) > 1;
    }

    /// A title may hold numbers. But just before the first row, and as long as it, it is more
    /// likely a row with a slip in it.
    void require_heading(const std::string &file, const Sheet::Row &heading, const Sheet &sheet)
    {
      if (count_filled(heading.cells) == count_filled(sheet.rows.front().cells) &&
          count_numbers(heading.cells) > 0 &&
          !is_numbered_header(heading.cells, sheet.rows.back().cells))
        refuse_line(file,
                    heading.line,
                    "'" + excerpt(join(heading.cells, ", ")) +
                      "' may be a title, or a row with a cell that is not a number.\nMend the row, "
                      "or put a header between it and the numbers.");
    }

    void make_rows_alike(const std::string &file, Sheet &sheet)
    {
      std::size_t width = 0;
      for (const Sheet::Row &row : sheet.rows)
        width = std::max(width, count_filled(row.cells));
      const Sheet::Row &first = sheet.rows.front();
      width = std::min(width, first.cells.size());
      for (Sheet::Row &row : sheet.rows)
        {
          if (const std::size_t filled = count_filled(row.cells);
              filled > width || row.cells.size() < width)
            refuse_line(file,
                        row.line,
                        "this row has " + std::to_string(filled) + " cells, but line " +
                          std::to_string(first.line) + " has " + std::to_string(width) +
                          ".\nFill in every cell, without thousands separators. Decimal commas "
                          "need semicolons or tabs between cells.");
          row.cells.resize(width);
        }
      if (sheet.header.size() < width)
        sheet.header.clear();
      sheet.header.resize(width);
    }
  } // namespace

  std::vector<std::string> cells_of(const std::string &line, const char separator)
  {
    Cells cells(1);
    bool is_quoted = false;
    for (const char c : line)
      if (c == '"')
        is_quoted = !is_quoted;
      else if (c != separator || is_quoted)
        cells.back() += c;
      else if (separator != ' ' || !cells.back().empty())
        cells.emplace_back();

    for (std::string &cell : cells)
      cell = trim(plain(cell));
    if (separator == ' ')
      cells.resize(count_filled(cells));
    return cells;
  }

  std::optional<double> number_in(std::string cell)
  try
    {
      std::replace(cell.begin(), cell.end(), ',', '.');
      double value = 0.;
      const char *end = cell.data() + cell.size();
      if (const auto [stop, error] = std::from_chars(cell.data(), end, value);
          stop == end && error == std::errc() && std::isfinite(value))
        return value;

      const std::vector<Token> tokens = tokenize(cell);
      const std::size_t at = tokens[0].text == "-" || tokens[0].text == "+" ? 1 : 0;
      if (tokens.size() != at + 2 || tokens[at].type != Token::Type::number)
        return std::nullopt;
      return tokens[0].text == "-" ? -tokens[at].value : tokens[at].value;
    }
  catch (const InputError &)
    {
      return std::nullopt;
    }

  bool is_blank(const std::string &cell)
  {
    static const Cells words = {
      "", "-", "nan", "-nan", "na", "<na>", "n/a", "#n/a", "#nv", "null", "none", "nodata"};
    std::string lower = cell;
    std::transform(lower.begin(), lower.end(), lower.begin(), [](const unsigned char c) {
      return static_cast<char>(std::tolower(c));
    });
    return contains(words, lower);
  }

  void refuse_line(const std::string &file, const int line, const std::string &reason)
  {
    throw InputError(file + ":" + std::to_string(line) + ": " + reason);
  }

  Sheet read_sheet(const std::string &file, const std::string &text)
  {
    std::vector<std::string> lines;
    std::istringstream stream(text);
    std::string comment;
    for (std::string line; std::getline(stream, line);)
      {
        const std::string start = trim(line).substr(0, 2);
        const bool is_comment = start == "#" || start == "# " || start == "##";
        if (is_comment && std::all_of(lines.begin(), lines.end(), std::mem_fn(&std::string::empty)))
          comment = trim(line).substr(start.size());
        lines.push_back(is_comment ? "" : line);
      }

    Sheet sheet;
    sheet.separator = separator_of(lines);
    for (std::size_t i = 0; i < lines.size(); ++i)
      if (Cells cells = cells_of(lines[i], sheet.separator); count_filled(cells) > 0)
        sheet.rows.push_back({static_cast<int>(i + 1), std::move(cells)});

    const auto first = std::find_if(sheet.rows.begin(), sheet.rows.end(), [&](const auto &row) {
      return begins_data(row.cells, sheet.rows.back().cells);
    });
    if (first == sheet.rows.end())
      throw InputError(file + " has no row of numbers.\nSave it as CSV, with two columns, or "
                              "three for a grid.");

    // NumPy writes its header as a comment.
    sheet.header = cells_of(comment, sheet.separator);
    if (first != sheet.rows.begin())
      {
        const Sheet::Row heading = first[-1];
        if (first - sheet.rows.begin() > 1 &&
            count_filled(first[-2].cells) == heading.cells.size() &&
            is_numbered_header(heading.cells, sheet.rows.back().cells))
          refuse_line(
            file, heading.line, "this row's first cell is empty.\nFill it in, or remove the row.");
        sheet.rows.erase(sheet.rows.begin(), first);
        require_heading(file, heading, sheet);
        sheet.header = heading.cells;
      }
    make_rows_alike(file, sheet);
    return sheet;
  }
} // namespace tercet::internal
