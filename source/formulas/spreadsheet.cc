#include <tercet/base/characters.h>
#include <tercet/base/errors.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/sheet.h>
#include <tercet/formulas/table_values.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace tercet::internal
{
  namespace
  {
    using Column = std::vector<double>;

    constexpr const char *picking_advice =
      "Pick the columns by header or number, as in file[x, p].";

    /// "1,050" and "-12.500" are, and "0,125" and "1,05" are not.
    bool may_group_thousands(const std::string &cell)
    {
      const std::size_t first = cell.find_first_not_of("+-");
      const std::size_t sign = cell.find_first_not_of("0123456789", first);
      return sign != std::string::npos && sign > first && sign <= first + 3 && cell[first] != '0' &&
             cell.size() == sign + 4 &&
             cell.find_first_not_of("0123456789", sign + 1) == std::string::npos;
    }

    class ColumnReader
    {
    public:
      ColumnReader(const std::string &file, const Sheet &sheet)
        : file(file)
        , sheet(sheet)
      {}

      /// Headers may be numbers too, as those of pandas are. Then all picks must be headers.
      int find(const std::string &name) const
      {
        const std::vector<std::string> &header = sheet.header;
        const std::optional<double> number = number_in(name);
        if (number && *number >= 1. && *number <= width() && *number == std::floor(*number) &&
            !has_numbers_in_header())
          return static_cast<int>(*number) - 1;
        const auto count = name.empty() ? 0 : std::count(header.begin(), header.end(), name);
        if (count != 1)
          refuse_line(file,
                      sheet.rows[0].line,
                      (count == 0 ? "there is no column '" : "several columns are called '") +
                        excerpt(name) + "'.\n" + choices());
        return static_cast<int>(std::find(header.begin(), header.end(), name) - header.begin());
      }

      /// Those that are neither empty, nor texts, nor an index.
      std::vector<int> plain_columns() const
      {
        std::vector<int> columns;
        for (int k = 0; k < width(); ++k)
          if (std::any_of(sheet.rows.begin(), sheet.rows.end(), [k](const Sheet::Row &row) {
                const std::string &cell = row.cells[k];
                return cell.find_first_of("0123456789") == cell.find_first_not_of("+-.") &&
                       !is_blank(cell);
              }))
            columns.push_back(k);
        if (columns.size() > 2 && is_index(columns[0]))
          columns.erase(columns.begin());
        if (columns.size() < 2 || columns.size() > 3)
          refuse_line(file,
                      sheet.rows[0].line,
                      "there are " + std::to_string(columns.size()) +
                        " columns of numbers, but a table has two, or three for a grid.\n" +
                        picking_advice + " " + choices() +
                        " Decimal commas need semicolons or tabs between cells.");
        return columns;
      }

      std::vector<int> pick(const std::vector<std::string> &names) const
      {
        std::vector<int> picked = names.empty() ? plain_columns() : std::vector<int>();
        for (const std::string &name : names)
          picked.push_back(find(name));
        return picked;
      }

      Column read(const int k, const bool may_lack_data)
      {
        Column values;
        for (const Sheet::Row &row : sheet.rows)
          values.push_back(may_lack_data && is_blank(row.cells[k]) ? NAN : number_at(row, k));
        return values;
      }

      /// Comes after all columns have been read.
      void refuse_thousands() const
      {
        // Semicolons go with decimal commas, and other separators with decimal points.
        const char usual_sign = sheet.separator == ';' ? ',' : '.';
        if (doubtful_row != nullptr && !has_decimals && decimal_sign != usual_sign)
          refuse_cell(*doubtful_row,
                      doubtful_column,
                      std::string("in which '") + decimal_sign +
                        "' may group thousands or begin decimals.\nSave the numbers without "
                        "thousands separators, and with '" +
                        usual_sign + "' before decimals.");
      }

    private:
      int width() const { return static_cast<int>(sheet.header.size()); }

      bool has_header() const { return !sheet.header.back().empty(); }

      bool has_numbers_in_header() const
      {
        return std::any_of(sheet.header.begin(), sheet.header.end(), [](const std::string &name) {
          return number_in(name).has_value();
        });
      }

      std::string choices() const
      {
        if (has_numbers_in_header())
          return "They are called " + excerpt(join(sheet.header, ", ")) + ".";
        return "They are numbered from 1 to " + std::to_string(width()) +
               (has_header() ? ", and called " + excerpt(join(sheet.header, ", ")) : "") + ".";
      }

      /// A column of different whole numbers that has no name among others that do, or an index's.
      bool is_index(const int k) const
      {
        std::vector<std::string> cells;
        for (const Sheet::Row &row : sheet.rows)
          if (cells.emplace_back(row.cells[k]).find_first_not_of("0123456789") != std::string::npos)
            return false;
        std::sort(cells.begin(), cells.end());
        const std::vector<std::string> names = {"", "Unnamed: 0", "index", "id", "fid", "objectid"};
        return has_header() && std::adjacent_find(cells.begin(), cells.end()) == cells.end() &&
               std::any_of(names.begin(), names.end(), [&](const std::string &name) {
                 return same_name(sheet.header[k], name);
               });
      }

      [[noreturn]] void
      refuse_cell(const Sheet::Row &row, const int k, const std::string &reason) const
      {
        refuse_line(file,
                    row.line,
                    "column " + std::to_string(k + 1) +
                      (row.cells[k].empty() ? " is empty.\nFill it in, or remove the row."
                                            : " holds '" + excerpt(row.cells[k]) + "', " + reason));
      }

      double number_at(const Sheet::Row &row, const int k)
      {
        const std::string &cell = row.cells[k];
        const std::optional<double> value = number_in(cell);
        if (!value)
          refuse_cell(row,
                      k,
                      "which is not a number.\nWrite numbers without units or thousands "
                      "separators.");
        const std::size_t at = cell.find_first_of(".,");
        if (at == std::string::npos)
          return *value;

        if (decimal_sign != 0 && cell[at] != decimal_sign)
          refuse_cell(row,
                      k,
                      std::string("but other numbers have '") + decimal_sign +
                        "'.\nUse one decimal sign, and no thousands separators.");
        decimal_sign = cell[at];
        if (!may_group_thousands(cell))
          has_decimals = true;
        else if (doubtful_row == nullptr)
          std::tie(doubtful_row, doubtful_column) = std::pair(&row, k);
        return *value;
      }

      const std::string &file;
      const Sheet &sheet;
      char decimal_sign = 0;
      /// Whether some number shows that the sign is a decimal one, and the first that does not.
      bool has_decimals = false;
      const Sheet::Row *doubtful_row = nullptr;
      int doubtful_column = 0;
    };

    /// Rows out of order are more often a slip than a wish.
    void require_order(const std::string &file, const Sheet &sheet, const Column &x)
    {
      for (std::size_t i = 1; i < x.size(); ++i)
        if (x[i] != x[i - 1] && (x[i] > x[i - 1]) != (x.back() > x.front()))
          refuse_line(file,
                      sheet.rows[i].line,
                      to_exact_text(x[i]) + " follows " + to_exact_text(x[i - 1]) +
                        ", out of order.\nSort the rows by their argument.");
    }

    /// Sorts the last of the `columns` into the grid that the others span.
    void put_in_grid(const std::string &file,
                     const Sheet &sheet,
                     const std::vector<Column> &columns,
                     TableValues &table)
    {
      const auto &axes = table.axes;
      std::map<std::size_t, std::size_t> rows;
      for (std::size_t i = 0; i < sheet.rows.size(); ++i)
        {
          std::size_t place = 0;
          for (std::size_t d = columns.size() - 1; d-- > 0;)
            place =
              place * axes[d].size() +
              (std::lower_bound(axes[d].begin(), axes[d].end(), columns[d][i]) - axes[d].begin());
          if (const auto [earlier, is_new] = rows.emplace(place, i); !is_new)
            refuse_line(file,
                        sheet.rows[i].line,
                        "this point is also on line " +
                          std::to_string(sheet.rows[earlier->second].line) +
                          ".\nGive each point once; for a jump, move one of the two a little.");
        }

      for (const auto &[place, i] : rows)
        if (place == table.values.size())
          {
            table.values.push_back(columns.back()[i]);
            table.lines.push_back(sheet.rows[i].line);
          }
      if (const std::size_t gap = table.values.size(); gap < axes[0].size() * axes[1].size())
        throw InputError(
          file + " has no row for the point " + to_exact_text(axes[0][gap % axes[0].size()]) +
          ", " + to_exact_text(axes[1][gap / axes[0].size()]) +
          ".\nThree columns must give a value at every point of a grid. " + picking_advice);
    }
  } // namespace

  std::vector<Column>
  read_columns(const std::string &file, const Sheet &sheet, const std::vector<std::string> &columns)
  {
    ColumnReader reader(file, sheet);
    std::vector<Column> numbers;
    for (const int k : reader.pick(columns))
      numbers.push_back(reader.read(k, false));
    reader.refuse_thousands();
    return numbers;
  }

  TableValues read_spreadsheet(const std::string &file,
                               const std::string &text,
                               const std::vector<std::string> &columns)
  {
    const Sheet sheet = read_sheet(file, text);
    ColumnReader reader(file, sheet);
    const std::vector<int> picked = reader.pick(columns);
    std::vector<Column> numbers;
    for (std::size_t k = 0; k < picked.size(); ++k)
      numbers.push_back(reader.read(picked[k], k + 1 == picked.size()));
    reader.refuse_thousands();

    TableValues table;
    for (std::size_t d = 0; d + 1 < picked.size(); ++d)
      {
        Column &axis = table.axes[d] = numbers[d];
        std::sort(axis.begin(), axis.end());
        axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
        if (axis.size() < 2)
          refuse_line(file,
                      sheet.rows.back().line,
                      "column " + std::to_string(picked[d] + 1) +
                        " has only one value.\nInterpolation needs at least two.");

        // A frame of Tercet's own has the widths of its cells, which come in any order.
        const std::string &name = sheet.header[picked[d]];
        if (contains(std::vector<std::string>{"x", "y", "z"}, name) &&
            contains(sheet.header, "d" + name) && contains(sheet.header, "level"))
          {
            const Column widths = reader.read(reader.find("d" + name), false);
            const auto [first, last] = std::minmax_element(numbers[d].begin(), numbers[d].end());
            table.margins[d] = {0.5 * widths[first - numbers[d].begin()],
                                0.5 * widths[last - numbers[d].begin()]};
          }
        else if (picked.size() == 2)
          require_order(file, sheet, numbers[0]);
      }
    put_in_grid(file, sheet, numbers, table);
    return table;
  }
} // namespace tercet::internal
