#pragma once

#include <tercet/formula_law/gauss_states.h>
#include <tercet/formula_law/law_rows.h>
#include <tercet/gas/ideal_gas.h>

#include <vector>

namespace tercet::internal
{
  /// A case's `Source`, as formulas of the primitive variables.
  struct SourceFormulas
  {
    SourceFormulas(const Settings &settings, const Physics &physics);

    int size() const { return static_cast<int>(components.size()); }
    bool depend_on(int input) const;

    /// Turns conserved states into primitive ones, in place.
    void to_primitive(const View &states, const Box &box) const;

    const Physics &physics;
    IdealGas gas;
    /// Along which a cell has two Gauss points.
    GaussStates::Axes axes;
    /// For each conserved variable that has a source: its number, and its formula.
    std::vector<int> components;
    std::vector<KeyedFormula> formulas;
  };
} // namespace tercet::internal
