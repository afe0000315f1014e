#pragma once

#include <tercet/base/functions.h>
#include <tercet/base/value_range.h>
#include <tercet/formulas/formula.h>

#include <vector>

namespace tercet::internal
{
  /// Encloses the values that formulas of position and time take in a box, by interval arithmetic.
  /// So it shows what may lie between any points at which they are read. The bounds may be too
  /// wide, by an amount that shrinks with the box.
  class FormulaBounds
  {
  public:
    struct Bound
    {
      ValueRange range;

      /// A bit for each axis along which the formula may vary, and along which it may jump.
      unsigned axes = 0;
      unsigned jumps = 0;
    };

    explicit FormulaBounds(const std::vector<Formula> &formulas);

    /// Nothing is known of a table or of random(). If the box `is_within_cell`, their values at its
    /// corners and its centre stand for all.
    void enclose(const Point &lower, const Point &upper, double time, bool is_within_cell);

    /// Of a formula, in the last box.
    const Bound &operator[](const int formula) const { return bounds[results[formula]]; }

    /// The axes along which any of the first `count` formulas may jump, and may vary.
    unsigned jumps(int count) const;
    unsigned axes(int count) const;

    /// Of a node that has arguments, from theirs.
    static Bound
    bound_of(const Node &node, const std::array<Bound, 3> &arguments, bool is_within_cell);

  private:
    Graph graph;
    std::vector<int> results;
    std::vector<Bound> bounds;
  };
} // namespace tercet::internal
