#pragma once

#include <tercet/measurements/cell_fields.h>
#include <tercet/problem/problem.h>

#include <vector>

namespace tercet::internal
{
  /// The fields that `Refinement/Variable` names.
  class WatchedFields
  {
  public:
    WatchedFields(const Problem &problem, const std::vector<Measurement> &fields);

    int size() const { return cell_fields.quantities.size(); }
    bool has_derivatives(const int k) const { return cell_fields.quantities.has_derivatives(k); }

    /// Their values in a block with filled ghost cells, and in one layer around it. Beyond a side
    /// they go on in a straight line. Valid until the next call. Throws on this rank if one is not
    /// finite.
    ConstView in_block(int b, ConstView conserved, double time);

    /// Writes their values for a state that is given by formulas, with the differences across a
    /// cell of these `widths`. Returns whether they are finite.
    bool in_state(const StateFunction &state,
                  const Point &position,
                  double time,
                  const Point &widths,
                  double *values);

    /// How much each field changes if a primitive variable changes from `state` by its entry in
    /// `changes`, or has the gradient of that change across the domain. This gives a scale even to
    /// a field that is 0 but for round-off.
    std::vector<double> responses(const std::vector<double> &state,
                                  const std::vector<double> &changes,
                                  const Point &position,
                                  double time);

  private:
    void require_finite(const BlockId &block, const Box &cells, double time) const;

    Problem problem;
    CellFields cell_fields;
    CellArray block_values;
    std::vector<double> inputs;
    std::vector<double> below;
  };
} // namespace tercet::internal
