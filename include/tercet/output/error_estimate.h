#pragma once

#include <tercet/output/convergence_table.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// The sum of all differences between meshes after the `last`, which fall at this order. Empty if
  /// they hardly fall.
  std::optional<double> remaining_error(double last, double order);

  /// What the differences between meshes say of the finest run's error. If they fall by a factor r
  /// from mesh to mesh, that error is the sum of all further ones: the last, over r - 1.
  class ErrorEstimate
  {
  public:
    /// `sizes` has each variable's scale, against which a difference may be round-off.
    ErrorEstimate(const ConvergenceTable &differences, const std::vector<double> &sizes);

    /// A table for the terminal, and the verdict in words.
    std::string text() const;

    /// A row for each variable. A field is empty where there is no estimate, or no order.
    std::string csv() const;

  private:
    struct Entry
    {
      std::optional<double> error;
      std::optional<double> order;

      /// Whether the order was about the same between the meshes before, if there are any.
      bool is_settled = true;
    };

    std::string verdict() const;

    ConvergenceTable table;

    /// For each variable: in L1, L2 and Linf.
    std::vector<std::array<Entry, 3>> entries;
  };
} // namespace tercet::internal
