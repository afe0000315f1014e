#include <tercet/base/characters.h>
#include <tercet/base/errors.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/spreadsheet.h>
#include <tercet/formulas/tokens.h>

#include <algorithm>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    using Cells = std::vector<std::string>;

    /// Without quotes and outer spaces. A space as the separator stands for any run of them.
    Cells cells_of(const std::string &line, const char separator)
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
      while (!cells.empty() && cells.back().empty())
        cells.pop_back();
      return cells;
    }

    std::optional<double> number_in(std::string cell)
    try
      {
        std::replace(cell.begin(), cell.end(), ',', '.');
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

    /// The last row tells, since it is one of numbers.
    char separator_of(const std::vector<std::string> &lines)
    {
      for (auto line = lines.rbegin(); line != lines.rend(); ++line)
        for (const char separator : {'\t', ';', ',', ' '})
          if (const Cells cells = cells_of(trim(*line), separator);
              cells.size() > 1 && (number_in(cells.back()) || number_in(cells.front())) &&
              (separator != ',' || std::all_of(cells.begin(), cells.end(), [](const auto &cell) {
                 return cell.find(' ') == std::string::npos;
               })))
            return separator;
      return ',';
    }

    bool is_number(const std::string &cell)
    {
      return number_in(cell).has_value();
    }

    /// Reads the rows one by one, and holds them to the form of the first.
    class Sheet
    {
    public:
      explicit Sheet(std::string file)
        : file(std::move(file))
      {}

      void take(Cells cells, const int line_number)
      {
        line = line_number;
        if (rows.empty())
          {
            const auto is_filled = [](const std::string &cell) { return !cell.empty(); };
            const auto first = std::find_if(cells.begin(), cells.end(), is_filled);
            if (cells.end() - first < 2 || !is_number(*first))
              {
                heading = std::move(cells);
                heading_line = line;
                return;
              }
            require_heading(cells.size());
            margin = first - cells.begin();
          }
        for (std::ptrdiff_t i = 0; i < margin && cells.front().empty(); ++i)
          cells.erase(cells.begin());

        SheetRow row = {line, {}};
        for (const std::string &cell : cells)
          row.values.push_back(read(cell, row.values.size() + 1));

        const std::string count = "this row has " + std::to_string(cells.size()) + " numbers";
        if (!rows.empty() && cells.size() != rows.front().values.size())
          refuse(count + ", but line " + std::to_string(rows.front().line) + " has " +
                 std::to_string(rows.front().values.size()) +
                 ".\nFill in every cell. Decimal commas need semicolons or tabs between cells.");
        if (cells.size() > 3)
          refuse(count + ".\nUse two columns, or three for a grid. Decimal commas need semicolons "
                         "or tabs between cells.");
        rows.push_back(std::move(row));
      }

      std::vector<SheetRow> rows;

    private:
      [[noreturn]] void refuse(const std::string &reason) const
      {
        throw InputError(file + ":" + std::to_string(line) + ": " + reason);
      }

      /// A title may hold numbers. But just before the first row, and as long as it, it is more
      /// likely a row with a slip in it.
      void require_heading(const std::size_t n_cells)
      {
        if (heading.size() != n_cells || std::none_of(heading.begin(), heading.end(), is_number))
          return;
        line = heading_line;
        refuse("'" + excerpt(join(heading, ", ")) +
               "' may be a title, or a row with a cell that is not a number.\nMend the row, or put "
               "a header "
               "between it and the numbers.");
      }

      double read(const std::string &cell, const std::size_t column)
      {
        const std::string place = "column " + std::to_string(column);
        if (cell.empty())
          refuse(place + " is empty.\nFill it in, or remove the row.");
        const std::optional<double> value = number_in(cell);
        if (!value)
          refuse(place + " holds '" + excerpt(cell) +
                 "', which is not a number.\nWrite numbers without units or thousands separators.");

        // With both signs in one file, one of them groups thousands.
        if (const std::size_t at = cell.find_first_of(".,"); at != std::string::npos)
          {
            if (decimal_sign != 0 && cell[at] != decimal_sign)
              refuse(place + " holds '" + excerpt(cell) + "', but earlier numbers have '" +
                     decimal_sign + "'.\nUse one decimal sign, and no thousands separators.");
            decimal_sign = cell[at];
          }
        return *value;
      }

      std::string file;
      int line = 0;
      /// The last row before the numbers.
      Cells heading;
      int heading_line = 0;
      /// Empty columns before the first.
      std::ptrdiff_t margin = 0;
      char decimal_sign = 0;
    };
  } // namespace

  std::vector<SheetRow> read_spreadsheet(const std::string &file, const std::string &bytes)
  {
    std::vector<std::string> lines;
    std::istringstream text(decode(bytes));
    for (std::string line; std::getline(text, line);)
      {
        const std::string start = trim(line).substr(0, 2);
        lines.push_back(start == "#" || start == "# " || start == "##" ? "" : line);
      }

    const char separator = separator_of(lines);
    Sheet sheet(file);
    for (std::size_t i = 0; i < lines.size(); ++i)
      if (Cells cells = cells_of(lines[i], separator); !cells.empty())
        sheet.take(std::move(cells), static_cast<int>(i + 1));

    if (sheet.rows.empty())
      throw InputError(file + " has no row of numbers.\nSave it as CSV, with two columns, or "
                              "three for a grid.");
    return std::move(sheet.rows);
  }
} // namespace tercet::internal
