#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/formulas/spreadsheet.h>
#include <tercet/formulas/table.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace tercet::internal
{
  namespace
  {
    /// The interval that holds `x`, and the share of it below `x`.
    std::pair<std::size_t, double> interval_of(const std::vector<double> &axis, const double x)
    {
      const std::size_t i =
        std::upper_bound(axis.begin() + 1, axis.end() - 1, x) - axis.begin() - 1;
      return {i, std::clamp((x - axis[i]) / (axis[i + 1] - axis[i]), 0., 1.)};
    }

    double blend(const double a, const double b, const double share)
    {
      return share == 1. ? b : a + share * (b - a);
    }

    /// Rows out of order are more often a slip than a wish.
    void require_order(const std::vector<SheetRow> &rows, const std::string &file)
    {
      const bool rises = rows.back().values[0] > rows.front().values[0];
      for (std::size_t i = 1; i < rows.size(); ++i)
        if (const double step = rows[i].values[0] - rows[i - 1].values[0];
            step != 0. && (step > 0.) != rises)
          throw InputError(file + ":" + std::to_string(rows[i].line) + ": " +
                           to_exact_text(rows[i].values[0]) + " follows " +
                           to_exact_text(rows[i - 1].values[0]) +
                           ", out of order.\nSort the rows by their first column.");
    }
  } // namespace

  Table::Table(std::string name, const std::string &file, const std::string &bytes)
    : name(std::move(name))
  {
    const std::vector<SheetRow> rows = read_spreadsheet(file, bytes);
    const std::size_t n_axes = rows.front().values.size() - 1;
    if (n_axes == 1)
      require_order(rows, file);

    for (std::size_t d = 0; d < n_axes; ++d)
      {
        for (const SheetRow &row : rows)
          axes[d].push_back(row.values[d]);
        std::sort(axes[d].begin(), axes[d].end());
        axes[d].erase(std::unique(axes[d].begin(), axes[d].end()), axes[d].end());
        if (axes[d].size() < 2)
          throw InputError(file + ":" + std::to_string(rows.back().line) + ": column " +
                           std::to_string(d + 1) +
                           " has only one value.\nInterpolation needs at least two.");
      }

    std::map<std::size_t, const SheetRow *> places;
    for (const SheetRow &row : rows)
      {
        std::size_t place = 0;
        for (std::size_t d = n_axes; d-- > 0;)
          place =
            place * axes[d].size() +
            (std::lower_bound(axes[d].begin(), axes[d].end(), row.values[d]) - axes[d].begin());
        if (const auto [earlier, is_new] = places.emplace(place, &row); !is_new)
          throw InputError(file + ":" + std::to_string(row.line) + ": this point is also on line " +
                           std::to_string(earlier->second->line) +
                           ".\nGive each point once; for a jump, move one of the two a little.");
      }

    for (const auto &[place, row] : places)
      if (place == values.size())
        values.push_back(row->values.back());
    if (const std::size_t gap = values.size(); gap < axes[0].size() * axes[1].size())
      throw InputError(file + " has no row for the point " +
                       to_exact_text(axes[0][gap % axes[0].size()]) + ", " +
                       to_exact_text(axes[1][gap / axes[0].size()]) +
                       ".\nThree columns must give a value at every point of a grid.");
  }

  std::string Table::fingerprint() const
  {
    std::string text;
    for (const std::vector<double> *list : {&axes[0], &axes[1], &values})
      for (const double value : *list)
        text += to_exact_text(value + 0.) + " ";
    return "table " + std::to_string(text_hash(text));
  }

  bool Table::covers(const int axis, const double argument) const
  {
    // An end of the domain may miss the table's by round-off.
    constexpr double round_off = 1e-12;
    const double slack = round_off * (axes[axis].back() - axes[axis].front());
    return argument >= axes[axis].front() - slack && argument <= axes[axis].back() + slack;
  }

  double Table::operator()(const double *arguments) const
  {
    if (!covers(0, arguments[0]) || (n_arguments() == 2 && !covers(1, arguments[1])))
      return NAN;

    const auto along_x = [&, x = interval_of(axes[0], arguments[0])](const std::size_t j) {
      const double *pair = &values[j * axes[0].size() + x.first];
      return blend(pair[0], pair[1], x.second);
    };
    if (n_arguments() == 1)
      return along_x(0);

    const auto [j, share] = interval_of(axes[1], arguments[1]);
    return blend(along_x(j), along_x(j + 1), share);
  }

  std::string Table::complaint(const double *arguments) const
  {
    for (int d = 0; d < n_arguments(); ++d)
      if (!covers(d, arguments[d]))
        return "The table " + name + " is read at " + to_text(arguments[d], 10) +
               ", out of the range " + to_text(axes[d].front(), 10) + " to " +
               to_text(axes[d].back(), 10) + " of its column " + std::to_string(d + 1) +
               ".\nExtend the table, or bound the argument with min and max.";
    return "";
  }
} // namespace tercet::internal
