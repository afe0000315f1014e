#include <tercet/base/text.h>
#include <tercet/output/csv.h>
#include <tercet/output/error_estimate.h>
#include <tercet/output/load_study.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace tercet::internal
{
  LoadStudy::Estimate LoadStudy::estimate(const std::size_t mesh, const std::size_t name) const
  {
    if (mesh < 2)
      return {};
    const double earlier = values[mesh - 1][name] - values[mesh - 2][name];
    const double last = values[mesh][name] - values[mesh - 1][name];
    double largest = 0.;
    for (const double value : values[mesh])
      largest = std::max(largest, std::abs(value));
    constexpr double round_off = 1e-12;
    if (std::max(std::abs(earlier), std::abs(last)) <= round_off * largest)
      return {std::nullopt, std::abs(last)};

    // Values that go up and down have no order, but may be taken to enclose the limit.
    if (!(earlier * last > 0.))
      return {std::nullopt, std::max(std::abs(earlier), std::abs(last))};
    const double order = std::log2(earlier / last);
    return {order, remaining_error(std::abs(last), order)};
  }

  std::string LoadStudy::text() const
  {
    if (names.empty())
      return "";
    std::size_t longest = 0;
    for (const std::string &name : names)
      longest = std::max(longest, name.size());

    std::ostringstream text;
    const auto add_row = [&](const std::string &name,
                             const auto &entry_of,
                             const std::string &order,
                             const std::string &error) {
      text << "  " << std::left << std::setw(static_cast<int>(longest)) << name << std::right;
      for (std::size_t mesh = 0; mesh < cells.size(); ++mesh)
        text << std::setw(15) << entry_of(mesh);
      text << std::setw(8) << order << std::setw(11) << error << '\n';
    };
    text << "On the solid\n";
    add_row(
      "cells",
      [&](const std::size_t mesh) { return std::to_string(cells[mesh]); },
      "order",
      "error");
    for (std::size_t k = 0; k < names.size(); ++k)
      {
        const auto [order, error] = estimate(cells.size() - 1, k);
        add_row(
          names[k],
          [&](const std::size_t mesh) { return to_text(values[mesh][k], 7); },
          order ? to_text(*order, 3) : "-",
          error ? to_text(*error, 2) : "-");
      }
    return text.str() + "\n";
  }

  std::string LoadStudy::csv_text() const
  {
    std::vector<std::string> columns = names;
    for (const std::string &name : names)
      columns.insert(columns.end(), {name + "_order", name + "_error"});
    std::string text = "cells," + csv_line(columns);
    for (std::size_t mesh = 0; mesh < cells.size(); ++mesh)
      {
        text += std::to_string(cells[mesh]);
        for (const double value : values[mesh])
          text += "," + to_exact_text(value);
        for (std::size_t k = 0; k < names.size(); ++k)
          for (const std::optional<double> &value :
               {estimate(mesh, k).order, estimate(mesh, k).error})
            text += "," + (value ? to_exact_text(*value) : "");
        text += "\n";
      }
    return text;
  }
} // namespace tercet::internal
