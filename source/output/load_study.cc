#include <tercet/base/text.h>
#include <tercet/output/csv.h>
#include <tercet/output/load_study.h>

#include <iomanip>
#include <sstream>

namespace tercet::internal
{
  std::string LoadStudy::text() const
  {
    if (names.empty())
      return "";
    std::size_t longest = 0;
    for (const std::string &name : names)
      longest = std::max(longest, name.size());

    std::ostringstream text;
    const auto add_row = [&](const std::string &name, const auto &entry_of) {
      text << "  " << std::left << std::setw(static_cast<int>(longest)) << name << std::right;
      for (std::size_t mesh = 0; mesh < cells.size(); ++mesh)
        text << std::setw(15) << entry_of(mesh);
      text << '\n';
    };
    text << "On the solid\n";
    add_row("cells", [&](const std::size_t mesh) { return std::to_string(cells[mesh]); });
    for (std::size_t k = 0; k < names.size(); ++k)
      add_row(names[k], [&](const std::size_t mesh) { return to_text(values[mesh][k], 7); });
    return text.str() + "\n";
  }

  std::string LoadStudy::csv_text() const
  {
    std::string text = "cells," + csv_line(names);
    for (std::size_t mesh = 0; mesh < cells.size(); ++mesh)
      {
        text += std::to_string(cells[mesh]);
        for (const double value : values[mesh])
          text += "," + to_exact_text(value);
        text += "\n";
      }
    return text;
  }
} // namespace tercet::internal
