#pragma once

#include <tercet/driver/run.h>
#include <tercet/output/convergence_table.h>

#include <array>
#include <memory>
#include <string>

namespace tercet::internal
{
  /// Compares each run of a study with the one before it, which it keeps until then. Collective.
  class MeshComparison
  {
  public:
    /// Takes a finished run whose base cells are the children of the last one's. Adds the
    /// difference between the two to `table`, as the coarser one's row.
    void add(std::unique_ptr<Run> run, ConvergenceTable &table);

    /// Writes the estimate of the last run's error to `path`, and returns it with the verdict in
    /// words.
    std::string conclude(const ConvergenceTable &table, const std::string &path) const;

  private:
    std::unique_ptr<Run> last;

    /// For the last two pairs of runs, the share of the roughness where the second is no finer.
    std::array<double, 2> unrefined_shares = {};
  };
} // namespace tercet::internal
