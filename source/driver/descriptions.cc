#include <tercet/base/text.h>
#include <tercet/driver/descriptions.h>
#include <tercet/driver/log.h>
#include <tercet/driver/notes.h>
#include <tercet/measurements/loads.h>

#include <iomanip>
#include <numeric>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    std::string counted(const long long count, const std::string &thing)
    {
      return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
    }

    std::string mesh_text(const Solver &solver)
    {
      const BlockMesh &mesh = solver.mesh();
      std::vector<std::string> sizes(mesh.dimension());
      for (int d = 0; d < mesh.dimension(); ++d)
        sizes[d] = std::to_string(mesh.cells().end[d]);
      std::string text = counted(mesh.n_global_cells(), "cell") + " in " +
                         counted(mesh.n_global_blocks(), "block") + " of " + join(sizes, " x ") +
                         ", on " + counted(mesh.communicator().size(), "rank");
      if (mesh.max_level() > 0)
        text += "\nrefined to level " + std::to_string(mesh.finest_level()) + " of " +
                std::to_string(mesh.max_level()) +
                (is_steady(solver.settings())
                   ? ""
                   : ", regridding every " + counted(solver.regrid_interval(), "step"));
      return text;
    }

    std::string scheme_text(const Solver &solver)
    {
      const SchemeSettings &scheme = solver.settings().scheme;
      return scheme.reconstruction + ", " +
             (scheme.flux.empty() ? solver.physics().info.fluxes.front() : scheme.flux) + ", CFL " +
             to_text(scheme.cfl) + (scheme.order_fix ? "" : ", without the order-fix") + ", " +
             variant_name(scheme) + " variant";
    }

    std::string table_row(const std::vector<std::string> &cells)
    {
      std::ostringstream row;
      row << "  " << std::left << std::setw(12) << cells.front() << std::right;
      for (std::size_t i = 1; i < cells.size(); ++i)
        row << ' ' << std::setw(13) << cells[i];
      return row.str() + "\n";
    }

    std::string scientific(const double value)
    {
      std::ostringstream text;
      text << std::scientific << std::setprecision(3) << value;
      return text.str();
    }

    std::string tables(const Summary &summary)
    {
      const Statistics &statistics = summary.statistics;
      std::string text = "\n" + table_row({"", "min", "max"});
      for (std::size_t c = 0; c < statistics.min.size(); ++c)
        text += table_row({summary.equation.primitive[c],
                           to_text(statistics.min[c], 7),
                           to_text(statistics.max[c], 7)});

      std::vector<std::string> head = {"", "integral", "change"};
      if (!summary.errors.empty())
        head.insert(head.end(), {"L1 error", "Linf error"});
      text += "\n" + table_row(head);
      for (std::size_t c = 0; c < statistics.integrals.size(); ++c)
        {
          std::vector<std::string> row = {
            summary.equation.conserved[c],
            to_text(statistics.integrals[c], 7),
            to_text(statistics.integrals[c] - summary.progress.initial_integrals[c], 4)};
          if (!summary.errors.empty())
            row.insert(row.end(),
                       {scientific(summary.errors[c].l1), scientific(summary.errors[c].linf)});
          text += table_row(row);
        }
      for (const auto &[name, value] : summary.measured_integrals)
        text += table_row({name, to_text(value, 7)});
      return text + "\n";
    }

    std::string load_table(const Summary &summary)
    {
      const std::size_t n = summary.load_names.size();
      if (n == 0)
        return "";
      std::vector<std::string> row = {""};
      row.insert(row.end(), summary.load_names.begin(), summary.load_names.end());
      std::string text = table_row(row);
      for (std::size_t part = 0; part <= summary.parts.size(); ++part)
        {
          row = {part == 0 ? "solid" : summary.parts[part - 1]};
          for (std::size_t k = 0; k < n; ++k)
            row.push_back(to_text(summary.loads[part * n + k], 7));
          text += table_row(row);
        }
      return text + "\n";
    }

    std::string timings_text(const Summary &summary)
    {
      const double total = std::accumulate(summary.seconds.begin(), summary.seconds.end(), 0.);
      std::vector<std::string> shares;
      for (std::size_t a = 0; a < summary.seconds.size(); ++a)
        shares.push_back(std::string(activity_names[a]) + " " +
                         std::to_string(std::lround(100. * summary.seconds[a] / total)) + " %");
      std::string text = amount_text(summary.wall_seconds) + " s";
      if (summary.own_cell_steps > 0)
        text +=
          ", " +
          amount_text(1e-6 * static_cast<double>(summary.own_cell_steps) / summary.step_seconds) +
          " million cell-steps a second";
      return log_line(
        "Time", text + ", " + bytes_text(summary.peak_bytes) + " at most\n" + join(shares, ", "));
    }
  } // namespace

  std::string describe_case(const Solver &solver)
  {
    const Settings &settings = solver.settings();
    const EquationInfo &equation = solver.physics().info;
    std::vector<std::string> alphas;
    for (std::size_t c = 0; c < equation.conserved.size(); ++c)
      alphas.push_back(equation.conserved[c] + " " + to_text(solver.progress().alpha[c], 4));

    return log_line("Case",
                    (settings.name.empty() ? "" : settings.name + ": ") + equation.name + " in " +
                      std::to_string(settings.dimension) + "D, to " +
                      (is_steady(settings)
                         ? "a steady state, within " + to_text(*settings.steady.tolerance)
                         : "t = " + to_text(settings.end_time))) +
           log_line("Mesh", mesh_text(solver)) + log_line("Scheme", scheme_text(solver)) +
           (is_local(settings.scheme) ? "" : log_line("Alpha", join(alphas, ", ")));
  }

  std::string describe_setup(Solver &solver)
  {
    return describe_case(solver) + describe_warnings(solver.progress().warnings) + notes(solver);
  }

  std::string describe_unused_keys(const std::vector<std::string> &keys)
  {
    return keys.empty()
             ? ""
             : log_line("Note", "A steady run has no use for " + alternatives(keys) + ".");
  }

  std::string describe_round(Solver &solver)
  {
    const SteadyRecord &record = solver.progress().steady;
    std::string text = "Step " + std::to_string(solver.progress().step) + ": residual " +
                       to_text(record.residual, 2) + ", error " +
                       (std::isinf(record.error) ? "unknown" : to_text(record.error, 2));
    const std::vector<double> loads = solver.loads();
    const std::vector<std::string> names = load_names(solver.settings());
    for (std::size_t k = 0; k < names.size() && names[k].rfind("force", 0) == 0; ++k)
      text += ", " + names[k] + " " + to_text(loads[k], 6);
    if (solver.mesh().max_level() > 0)
      text += ", on " + counted(solver.mesh().n_global_cells(), "cell") + " to level " +
              std::to_string(solver.mesh().finest_level());
    return text + "\n";
  }

  std::string describe_result(const Summary &summary, const bool with_timings)
  {
    const Progress &progress = summary.progress;
    std::string text = log_line("Reached",
                                (!summary.is_steady   ? "t = " + to_text(progress.time)
                                 : *summary.is_steady ? "a steady state"
                                                      : "no steady state") +
                                  " in " + counted(progress.step, "step") + ", with " +
                                  counted(summary.cells, "cell"));
    if (progress.repaired_cells > 0 || progress.retries > 0)
      text += log_line("Repairs",
                       counted(progress.repaired_cells, "cell update") + " at first order, " +
                         counted(progress.retries, "shortened step"));
    return text + tables(summary) + load_table(summary) +
           (with_timings ? timings_text(summary) : "");
  }
} // namespace tercet::internal
