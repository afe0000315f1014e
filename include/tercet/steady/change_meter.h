#pragma once

#include <tercet/numerics/exact_sum.h>
#include <tercet/problem/problem.h>

#include <vector>

namespace tercet::internal
{
  /// The changes along a sequence of states, known by their scalar products.
  struct Changes
  {
    int count = 0;
    /// Row by row.
    std::vector<double> products;

    /// The size of a sum of the first changes with these weights.
    double size_of(const std::vector<double> &weights) const;

    /// Between two of the states, of which there is one more than changes.
    double distance(int from, int to) const;
  };

  /// Sizes are roots of means of squares over the cells with gas, summed over the variables, each
  /// in units of its scale. Half of a cell's weight is the same for all, and half goes with its
  /// volume. The bits depend on neither ranks nor blocks. All functions are collective.
  class ChangeMeter
  {
  public:
    explicit ChangeMeter(const Problem &problem);

    /// The scales are those of the last state.
    const Changes &measure(const std::vector<const Field *> &states);

    /// A gas's largest momentum over √(ρE), at the last measurement. That is about its Mach number.
    double flow_speed() const { return mach; }

  private:
    /// A variable's scale is its largest magnitude. The components of a momentum share theirs.
    void take_scales(const Field &state);
    void add_cells(const std::vector<const Field *> &states, int b, const Box &cells);

    Problem problem;
    std::vector<double> inverse_scales;
    double mach = 1.;
    /// For each pair of changes, and last for a constant: the plain sum, and that by volumes.
    std::vector<ExactSum> sums;
    std::vector<double> in_cell;
    Changes changes;
  };
} // namespace tercet::internal
