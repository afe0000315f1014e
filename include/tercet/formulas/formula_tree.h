#pragma once

#include <tercet/base/functions.h>
#include <tercet/base/value_range.h>
#include <tercet/formulas/formula.h>

#include <deque>
#include <memory>
#include <vector>

namespace tercet::internal
{
  /// A formula of position at t = 0, in a box that is halved again and again where it is read. Each
  /// region keeps only those branches of min, max and if that interval arithmetic cannot rule out
  /// there. So a point among hundreds of bodies costs as much as its nearest few, and gets the bits
  /// of the whole formula. For one thread.
  class FormulaTree
  {
  public:
    /// No region is halved to less than `least_widths`.
    FormulaTree(const Formula &, const Point &lower, const Point &upper, const Point &least_widths);
    FormulaTree(const FormulaTree &) = delete;

    double operator()(const Point &point);

    /// 1 or -1 if the formula surely has this sign wherever the two boxes overlap, and else 0.
    int sign_in(const Point &lower, const Point &upper);

  private:
    struct Step
    {
      const Node *node;
      /// Earlier steps. A user's function has the most: position and time.
      std::array<int, 4> arguments;
    };
    /// The last step is the result.
    using Steps = std::vector<Step>;

    struct Region
    {
      Point lower;
      Point upper;
      std::shared_ptr<const Steps> steps;
      int sign = 0;
      /// Along which it is to be halved, or -1.
      int axis = -1;
      std::array<Region *, 2> halves = {};
    };

    Region &add_region(const Point &lower, const Point &upper, std::shared_ptr<const Steps> steps);
    Region &half(Region &region, int end);
    int sign_in(Region &region, const Point &lower, const Point &upper);

    /// Fills `ranges`, and returns the result's sign. A step that may be no number is unbounded.
    int enclose(const Steps &steps, const Point &lower, const Point &upper);

    /// The argument that a step surely hands on, by the last ranges, or -1.
    int chosen_argument(const Step &step) const;
    Steps narrowed(const Steps &steps) const;

    Graph graph;
    Steps whole;
    Point least_widths;
    std::deque<Region> regions;
    std::vector<double> values;
    std::vector<ValueRange> ranges;
  };
} // namespace tercet::internal
