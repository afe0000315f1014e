#pragma once

#include <tercet/problem/problem.h>
#include <tercet/problem/width_tables.h>

namespace tercet::internal
{
  struct Statistics
  {
    /// Of the conserved variables.
    std::vector<double> integrals;

    /// Of the primitive variables.
    std::vector<double> min;
    std::vector<double> max;
  };

  /// Measures again and again without allocating. Collective.
  class StatisticsMeter
  {
  public:
    explicit StatisticsMeter(const Problem &problem);
    const Statistics &measure(const Field &state, const WidthTables &widths);

  private:
    /// Takes in cells from cell 0 on, whose volumes are their `lengths` times `area`.
    void add_row(ConstView conserved, int length, const double *lengths, double area);

    Problem problem;
    Statistics result;
    CellArray primitive;
    std::vector<long double> sums;

    /// The maxima, and then the minima negated.
    std::vector<double> extrema;
  };

} // namespace tercet::internal
