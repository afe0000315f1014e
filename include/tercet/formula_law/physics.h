#pragma once

#include <tercet/base/settings.h>
#include <tercet/formula_law/law.h>

#include <memory>

namespace tercet::internal
{
  /// The physics of a law with any number of variables. Formulas give its fluxes, row by row, and
  /// the passes of `scalar`, a single unbounded variable, serve each variable on its own.
  std::unique_ptr<Physics> make_formula_physics(const EquationInfo &info,
                                                const FormulaLaw &law,
                                                const Settings &settings,
                                                std::unique_ptr<Physics> scalar);

  /// Updates the components from `first` to `end` with a scalar's pass. Returns whether they are
  /// finite.
  bool update_each(const Physics &scalar, const UpdatePass &pass, int first, int end);
} // namespace tercet::internal
