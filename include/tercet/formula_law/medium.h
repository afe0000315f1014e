#pragma once

#include <tercet/formula_law/law.h>

#include <memory>

namespace tercet::internal
{
  /// Formulas of position that show where a law changes.
  struct Medium
  {
    /// The parts of its fluxes and speeds that depend on position alone.
    std::vector<Formula> coefficients;
    /// Its fluxes at one fixed state.
    std::vector<Formula> fluxes;
  };

  /// Null for a law that is the same everywhere, and for a scalar's that cannot jump.
  std::shared_ptr<const Medium> medium_of(const FormulaLaw &law, int dimension);
} // namespace tercet::internal
