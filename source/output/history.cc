#include <tercet/output/history.h>

namespace tercet::internal
{
  namespace
  {
    std::vector<std::string> history_columns(const EquationInfo &equation,
                                             const std::vector<Measurement> &integrals)
    {
      std::vector<std::string> columns = {"step", "time", "dt", "cells"};
      for (const std::string &name : equation.conserved)
        columns.push_back(name + "_integral");
      for (const std::string &name : equation.primitive)
        columns.insert(columns.end(), {name + "_min", name + "_max"});
      for (const Measurement &integral : integrals)
        columns.push_back(integral.name + "_integral");
      return columns;
    }
  } // namespace

  History::History(std::string path,
                   const EquationInfo &equation,
                   const std::vector<Measurement> &integrals,
                   const long long resumed_step)
    : GrowingTable(
        std::move(path), history_columns(equation, integrals), static_cast<double>(resumed_step))
  {}

  void History::add_row(const Progress &progress,
                        const long long cells,
                        const Statistics &statistics,
                        const std::vector<double> &integrals)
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
    end_row();
  }
} // namespace tercet::internal
