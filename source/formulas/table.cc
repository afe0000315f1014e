#include <tercet/base/characters.h>
#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/formulas/table.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A position may miss a point of the table by this share of an interval, or of the whole
    /// range.
    constexpr double table_round_off = 1e-12;

    /// The first of the two points that are nearest around x.
    std::size_t interval_at(const std::vector<double> &axis, const double x)
    {
      return std::upper_bound(axis.begin() + 1, axis.end() - 1, x) - axis.begin() - 1;
    }

    /// Interpolates `read(point)`. A point without data beside the one that is asked for does no
    /// harm.
    template <typename Reader>
    double value_along(const std::vector<double> &axis, const double x, const Reader &read)
    {
      const std::size_t i = interval_at(axis, x);
      const double share = std::clamp((x - axis[i]) / (axis[i + 1] - axis[i]), 0., 1.);
      const double a = read(i);
      const double b = read(i + 1);
      if (share == 1. || (std::isnan(a) && share > 1. - table_round_off))
        return b;
      return std::isnan(b) && share < table_round_off ? a : a + share * (b - a);
    }

    /// Its slope: at a point the mean of both sides' that have data, and 0 in a margin.
    template <typename Reader>
    double slope_along(const std::vector<double> &axis, const double x, const Reader &read)
    {
      const std::size_t i = interval_at(axis, x);
      const auto slope = [&](const std::size_t k) {
        return (read(k + 1) - read(k)) / (axis[k + 1] - axis[k]);
      };
      const double slack = table_round_off * (axis.back() - axis.front());
      if (x < axis.front() - slack || x > axis.back() + slack)
        return 0. * value_along(axis, x, read);
      const std::size_t point = x - axis[i] < axis[i + 1] - x ? i : i + 1;
      if (std::abs(x - axis[point]) > slack || point == 0 || point + 1 == axis.size())
        return slope(i);
      const double below = slope(point - 1);
      const double above = slope(point);
      return std::isnan(below) ? above : std::isnan(above) ? below : 0.5 * (below + above);
    }

    /// Instruments and GIS programs write such numbers where they have no data. One counts as a
    /// mark unless other values come near it.
    void remove_marks(std::vector<double> &values)
    {
      constexpr double near = 0.9;
      constexpr double printing_error = 1e-5;
      for (const double mark : {-3.4028235e38,
                                3.4028235e38,
                                1.70141e38,
                                9.96921e36,
                                -999999.,
                                -99999.,
                                -32768.,
                                -32767.,
                                32767.,
                                65535.,
                                -9999.9,
                                -9999.,
                                -999.9,
                                -999.25,
                                -999.})
        {
          const auto is_mark = [mark](const double value) {
            return std::abs(value / mark - 1.) < printing_error;
          };
          if (std::none_of(values.begin(), values.end(), [&](const double value) {
                return value / mark > near && !is_mark(value);
              }))
            std::replace_if(values.begin(), values.end(), is_mark, NAN);
        }
    }
  } // namespace

  Table::Table(std::string name,
               std::string file_name,
               const std::string &bytes,
               const std::vector<std::string> &columns)
    : name(std::move(name))
    , file(std::move(file_name))
  {
    const std::string text = decode(bytes);
    if (is_esri_grid(text) && !columns.empty())
      throw InputError(file +
                       " is an ESRI grid, and has no columns to pick.\nRemove the brackets.");
    if (columns.size() == 1 || columns.size() > 3)
      throw InputError(
        file + " is given " + std::to_string(columns.size()) +
        " columns.\nPick one or two arguments and then the value, as in file[x, p].");
    TableValues found =
      is_esri_grid(text) ? read_esri_grid(file, text) : read_spreadsheet(file, text, columns);
    remove_marks(found.values);
    data = std::make_shared<const TableValues>(std::move(found));
  }

  std::string Table::fingerprint() const
  {
    std::string text;
    for (const std::vector<double> *list : {&data->axes[0], &data->axes[1], &data->values})
      for (const double value : *list)
        text += to_exact_text(value + 0.) + " ";
    return "table " + std::to_string(text_hash(text));
  }

  bool Table::covers(const int axis, const double argument) const
  {
    const std::vector<double> &points = data->axes[axis];
    const double slack = table_round_off * (points.back() - points.front());
    return argument >= points.front() - data->margins[axis][0] - slack &&
           argument <= points.back() + data->margins[axis][1] + slack;
  }

  template <typename Reader>
  double Table::combine(const double *arguments, const Reader &read) const
  {
    const auto along = [&](const int d, const auto &of_point) {
      return d == slope_axis ? slope_along(data->axes[d], arguments[d], of_point)
                             : value_along(data->axes[d], arguments[d], of_point);
    };
    const auto of_row = [&](const std::size_t j) {
      return along(0, [&](const std::size_t i) { return read(j * data->axes[0].size() + i); });
    };
    return n_arguments() == 1 ? of_row(0) : along(1, of_row);
  }

  double Table::operator()(const double *arguments) const
  {
    if (!covers(0, arguments[0]) || (n_arguments() == 2 && !covers(1, arguments[1])))
      return NAN;
    return combine(arguments, [&](const std::size_t place) { return data->values[place]; });
  }

  ValueRange Table::enclose(const ValueRange *arguments) const
  {
    // Along each axis, the first and the last point that may count.
    std::array<std::array<std::size_t, 2>, 2> ends = {};
    for (int d = 0; d < n_arguments(); ++d)
      {
        const std::vector<double> &axis = data->axes[d];
        if (slope_axis >= 0 || !covers(d, arguments[d].least) || !covers(d, arguments[d].greatest))
          return {};
        ends[d] = {interval_at(axis, arguments[d].least),
                   interval_at(axis, arguments[d].greatest) + 1};
      }
    ValueRange range = ValueRange::empty();
    for (std::size_t j = ends[1][0]; j <= ends[1][1]; ++j)
      for (std::size_t i = ends[0][0]; i <= ends[0][1]; ++i)
        {
          const double value = data->values[j * data->axes[0].size() + i];
          if (std::isnan(value))
            return {};
          range.include(value);
        }
    const double slack = table_round_off * std::max(-range.least, range.greatest);
    return {range.least - slack, range.greatest + slack};
  }

  std::string Table::complaint(const double *arguments) const
  {
    for (int d = 0; d < n_arguments(); ++d)
      if (!covers(d, arguments[d]))
        return "The table " + name + " is read at " + to_text(arguments[d], 10) +
               ", out of the range " + to_text(data->axes[d].front() - data->margins[d][0], 10) +
               " to " + to_text(data->axes[d].back() + data->margins[d][1], 10) +
               " of its argument " + std::to_string(d + 1) +
               ".\nExtend the table, or bound the argument with min and max.";

    int line = 0;
    const double value = combine(arguments, [&](const std::size_t place) {
      line = std::isnan(data->values[place]) ? data->lines[place] : line;
      return data->values[place];
    });
    if (!std::isnan(value))
      return "";
    return "The table " + name + " is read at " + to_text(arguments[0], 10) +
           (n_arguments() == 2 ? ", " + to_text(arguments[1], 10) : "") + ", beside " + file + ":" +
           std::to_string(line) +
           ", which has no data there.\nFill in the gap, or keep the formula away from it. A "
           "lone value such as -9999 marks a gap; if it is a true one, change it by a thousandth.";
  }

  std::shared_ptr<const Callee> Table::derivative(const int argument) const
  {
    if (slope_axis >= 0)
      return nullptr;
    const auto slope = std::make_shared<Table>(*this);
    slope->slope_axis = argument;
    return slope;
  }
} // namespace tercet::internal
