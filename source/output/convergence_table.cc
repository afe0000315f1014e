#include <tercet/base/config.h>
#include <tercet/base/text.h>
#include <tercet/files/files.h>
#include <tercet/output/convergence_table.h>
#include <tercet/output/csv.h>
#include <tercet/pictures/plot.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <optional>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    struct Norm
    {
      const char *name;
      double ErrorNorms::*value;
    };

    constexpr std::array<Norm, 3> norms = {
      {{"L1", &ErrorNorms::l1}, {"L2", &ErrorNorms::l2}, {"Linf", &ErrorNorms::linf}}};

    /// The order of convergence from the mesh before to this one.
    std::optional<double> order(const ConvergenceTable &table,
                                const std::size_t mesh,
                                const std::size_t variable,
                                const Norm &norm)
    {
      if (mesh == 0)
        return std::nullopt;
      const double coarse = table.errors[mesh - 1][variable].*norm.value;
      const double fine = table.errors[mesh][variable].*norm.value;
      const double refinement = 1. * table.cells[mesh] / table.cells[mesh - 1];
      const double result = std::log2(coarse / fine) / std::log2(refinement);
      return std::isfinite(result) ? std::optional(result) : std::nullopt;
    }

    std::string csv_text(const ConvergenceTable &table)
    {
      std::vector<std::string> fields = {"cells"};
      for (const std::string &variable : table.variables)
        for (const Norm &norm : norms)
          for (const char *suffix : {"", "_order"})
            fields.push_back(variable + "_" + norm.name + suffix);
      std::string text = csv_line(fields);

      for (std::size_t mesh = 0; mesh < table.cells.size(); ++mesh)
        {
          fields = {std::to_string(table.cells[mesh])};
          for (std::size_t v = 0; v < table.variables.size(); ++v)
            for (const Norm &norm : norms)
              {
                const std::optional<double> rate = order(table, mesh, v, norm);
                fields.push_back(to_exact_text(table.errors[mesh][v].*norm.value));
                fields.push_back(rate ? to_exact_text(*rate) : "");
              }
          text += csv_line(fields);
        }
      return text;
    }

#if TERCET_WITH_CAIRO
    Panel error_panel(const ConvergenceTable &table, const std::size_t variable)
    {
      const std::vector<double> cells(table.cells.begin(), table.cells.end());
      Panel panel{"cells in x",
                  (table.has_differences ? "difference in " : "error in ") +
                    table.variables[variable],
                  true};
      panel.x_ticks = cells;
      for (const Norm &norm : norms)
        {
          Curve curve{norm.name, cells, {}, Curve::Style::line_and_markers};
          for (const std::vector<ErrorNorms> &errors : table.errors)
            curve.y.push_back(errors[variable].*norm.value);
          panel.curves.push_back(curve);
        }

      const auto add_guide = [&](const int slope, const double start) {
        if (start > 0. && cells.size() > 1)
          panel.curves.push_back({"order " + std::to_string(slope),
                                  {cells.front(), cells.back()},
                                  {start, start * std::pow(cells.front() / cells.back(), slope)},
                                  Curve::Style::dashed});
      };
      // Errors of any order from 2 to 3 stay between these two.
      add_guide(2, 2. * table.errors[0][variable].linf);
      add_guide(3, 0.5 * table.errors[0][variable].l1);

      const std::vector<double> &largest = panel.curves[norms.size() - 1].y;
      panel.log_y = *std::max_element(largest.begin(), largest.end()) > 0.;
      return panel;
    }
#endif
  } // namespace

  std::string convergence_text(const ConvergenceTable &table)
  {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    for (std::size_t v = 0; v < table.variables.size(); ++v)
      {
        text << (v == 0 ? "" : "\n") << (table.has_differences ? "Difference in " : "Error in ")
             << table.variables[v] << (table.has_differences ? " from the next finer mesh\n" : "\n")
             << std::setw(9) << "cells";
        for (const Norm &norm : norms)
          text << std::setw(13) << norm.name << std::setw(7) << "order";
        text << '\n';

        for (std::size_t mesh = 0; mesh < table.cells.size(); ++mesh)
          {
            text << std::setw(9) << table.cells[mesh];
            for (const Norm &norm : norms)
              {
                text << std::scientific << std::setprecision(3) << std::setw(13)
                     << table.errors[mesh][v].*norm.value << std::setw(7);
                if (const std::optional<double> rate = order(table, mesh, v, norm))
                  text << std::fixed << std::setprecision(2) << *rate;
                else
                  text << "-";
              }
            text << '\n';
          }
      }
    return text.str();
  }

  void write_convergence(const ConvergenceTable &table,
                         const std::string &directory,
                         [[maybe_unused]] const std::string &title)
  {
    write_file(directory + "/convergence.csv", csv_text(table));
#if TERCET_WITH_CAIRO
    std::vector<Panel> panels(table.variables.size());
    for (std::size_t v = 0; v < panels.size(); ++v)
      panels[v] = error_panel(table, v);
    write_plot(directory + "/convergence.png", title, panels, 1600, panels.size() > 1 ? 2 : 1);
#endif
  }
} // namespace tercet::internal
