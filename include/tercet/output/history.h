#pragma once

#include <tercet/output/growing_table.h>
#include <tercet/problem/progress.h>
#include <tercet/solver/statistics.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// history.csv. One rank writes it.
  class History : public GrowingTable
  {
  public:
    /// Keeps the whole rows up to `resumed_step` that the file has. -1 starts it anew.
    History(std::string path,
            const EquationInfo &equation,
            const Settings &settings,
            long long resumed_step);

    /// `integrals` and `loads` have the values that the settings ask for.
    void add_row(const Progress &progress,
                 long long cells,
                 const Statistics &statistics,
                 const std::vector<double> &integrals,
                 const std::vector<double> &loads,
                 const std::array<double, 6> &outflow_rates);

  private:
    std::vector<int> sides;
    int n_forces;
    bool has_residual;
  };
} // namespace tercet::internal
