#pragma once

#include <tercet/base/norms.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// The errors of one case on a series of meshes.
  struct ConvergenceTable
  {
    std::vector<std::string> variables;

    /// Each mesh's cells in x, rising.
    std::vector<int> cells;

    /// At [mesh][variable].
    std::vector<std::vector<ErrorNorms>> errors;

    /// Whether they are differences from the next finer mesh, for want of an exact solution.
    bool has_differences = false;
  };

  /// Errors and orders for the terminal, a table for each variable.
  std::string convergence_text(const ConvergenceTable &);

  /// Writes convergence.csv and, in a build with Cairo, convergence.png. The first mesh has no
  /// order, nor has an error of zero or the one after it. Not collective.
  void write_convergence(const ConvergenceTable &,
                         const std::string &directory,
                         const std::string &title);
} // namespace tercet::internal
