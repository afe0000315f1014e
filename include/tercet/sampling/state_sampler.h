#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/formulas/row_evaluator.h>
#include <tercet/scheme/physics.h>

#include <optional>
#include <vector>

namespace tercet::internal
{
  /// Reads a state function at the points of a lattice: by rows if it is made of formulas.
  class StateSampler
  {
  public:
    StateSampler(const StateFunction &state, const Physics &physics);

    /// Writes the conserved variables. `positions` has a list for each axis.
    void sample(const Place::Lists &positions, double time, const Box &points, View conserved);

  private:
    const StateFunction &state;
    const Physics &physics;
    std::optional<RowEvaluator> rows;
    std::vector<double> at_point;
  };
} // namespace tercet::internal
