#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/measurements/loads.h>
#include <tercet/output/history.h>
#include <tercet/problem/sides.h>

namespace tercet::internal
{
  namespace
  {
    /// The forces stand before the outflows, and the other loads after them.
    int n_forces_in(const Settings &settings)
    {
      return settings.solid.shape ? settings.dimension : 0;
    }

    std::vector<std::string> history_columns(const EquationInfo &equation, const Settings &settings)
    {
      std::vector<std::string> columns = {"step", "time", "dt", "cells"};
      for (const std::string &name : equation.conserved)
        columns.push_back(name + "_integral");
      for (const std::string &name : equation.primitive)
        columns.insert(columns.end(), {name + "_min", name + "_max"});
      for (const Measurement &integral : settings.output.integrals)
        columns.push_back(integral.name + "_integral");
      const std::vector<std::string> loads = all_load_names(settings);
      columns.insert(columns.end(), loads.begin(), loads.begin() + n_forces_in(settings));
      for (const int side : outer_sides(settings))
        columns.push_back(equation.conserved[0] + "_outflow_" + side_names[side]);
      columns.insert(columns.end(), loads.begin() + n_forces_in(settings), loads.end());
      if (is_steady(settings))
        columns.emplace_back("residual");
      return columns;
    }
  } // namespace

  History::History(std::string path,
                   const EquationInfo &equation,
                   const Settings &settings,
                   const long long resumed_step)
    : GrowingTable(
        std::move(path), history_columns(equation, settings), static_cast<double>(resumed_step))
    , sides(outer_sides(settings))
    , n_forces(n_forces_in(settings))
    , has_residual(is_steady(settings))
  {}

  void History::add_row(const Progress &progress,
                        const long long cells,
                        const Statistics &statistics,
                        const std::vector<double> &integrals,
                        const std::vector<double> &loads,
                        const std::array<double, 6> &outflow_rates)
  {
    add(progress.step);
    add(progress.time);
    add(progress.dt);
    add(cells);
    for (const double integral : statistics.integrals)
      add(integral);
    for (std::size_t c = 0; c < statistics.min.size(); ++c)
      {
        add(statistics.min[c]);
        add(statistics.max[c]);
      }
    for (const double integral : integrals)
      add(integral);
    for (int k = 0; k < n_forces; ++k)
      add(loads[k]);
    for (const int side : sides)
      add(outflow_rates[side]);
    for (std::size_t k = n_forces; k < loads.size(); ++k)
      add(loads[k]);
    if (has_residual)
      add(progress.steady.residual);
    end_row();
  }
} // namespace tercet::internal
