#pragma once

#include <tercet/formula_law/law_rows.h>

#include <array>
#include <optional>
#include <vector>

namespace tercet::internal
{
  /// A conservation law as formulas of its conserved variables.
  struct FormulaLaw
  {
    /// For each direction: one flux for each variable, and the slowest and the fastest speed.
    std::array<std::vector<KeyedFormula>, 3> fluxes;
    std::array<std::vector<KeyedFormula>, 3> speeds;
    std::optional<KeyedFormula> admissible;

    bool speeds_are_exact = false;

    /// The fluxes, and then the speeds.
    std::vector<KeyedFormula> along(const int direction) const
    {
      std::vector<KeyedFormula> both = fluxes[direction];
      both.insert(both.end(), speeds[direction].begin(), speeds[direction].end());
      return both;
    }
  };
} // namespace tercet::internal
