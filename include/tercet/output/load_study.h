#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// The loads on a solid, on meshes that each have twice the cells of the one before.
  struct LoadStudy
  {
    std::vector<std::string> names;
    /// Each mesh's cells in x.
    std::vector<int> cells;
    /// At [mesh][name].
    std::vector<std::vector<double>> values;

    /// Of a load on a mesh, from that and the two before it. Empty where they do not tell.
    struct Estimate
    {
      std::optional<double> order;
      std::optional<double> error;
    };
    Estimate estimate(std::size_t mesh, std::size_t name) const;

    /// For the terminal.
    std::string text() const;
    std::string csv_text() const;
  };
} // namespace tercet::internal
