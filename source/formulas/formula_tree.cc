#include <tercet/formulas/bounds.h>
#include <tercet/formulas/formula_tree.h>
#include <tercet/formulas/operations.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Fewer operations than this take no longer than finding a smaller region. One call takes
    /// more.
    constexpr std::size_t fewest_steps_to_narrow = 32;

    bool is_finite(const ValueRange &range)
    {
      return std::isfinite(range.greatest - range.least);
    }

    bool is_choice(const Node &node)
    {
      return node.operation == Operation::smaller || node.operation == Operation::larger ||
             node.operation == Operation::choose;
    }

    double leaf_value(const Node &node, const Point &point)
    {
      if (node.operation == Operation::constant)
        return node.value;
      return node.value < time_input ? point[static_cast<int>(node.value)] : 0.;
    }

    ValueRange sure_range(const Node &node, const std::array<ValueRange, 4> &arguments)
    {
      if (!std::all_of(arguments.begin(), arguments.begin() + node.arguments.size(), is_finite) ||
          (node.operation == Operation::root && arguments[0].least < 0.))
        return {};
      if (node.callee)
        return node.callee->enclose(arguments.data());
      return FormulaBounds::bound_of(
               node, {{{arguments[0]}, {arguments[1]}, {arguments[2]}}}, false)
        .range;
    }
  } // namespace

  FormulaTree::FormulaTree(const Formula &formula,
                           const Point &lower,
                           const Point &upper,
                           const Point &least_widths)
    : least_widths(least_widths)
  {
    const int result = graph.import(*formula.graph, formula.node);
    for (int number = 0; number <= result; ++number)
      {
        const Node &node = graph[number];
        Step &step = whole.emplace_back(Step{&node, {}});
        std::copy(node.arguments.begin(), node.arguments.end(), step.arguments.begin());
      }
    values.resize(whole.size());
    ranges.resize(whole.size());
    add_region(lower, upper, std::make_shared<const Steps>(whole));
  }

  int FormulaTree::enclose(const Steps &steps, const Point &lower, const Point &upper)
  {
    for (std::size_t k = 0; k < steps.size(); ++k)
      if (const auto &[node, from] = steps[k]; node->arguments.empty())
        ranges[k] = {leaf_value(*node, lower), leaf_value(*node, upper)};
      else if (const int chosen = chosen_argument(steps[k]); chosen >= 0)
        ranges[k] = ranges[chosen];
      else
        ranges[k] =
          sure_range(*node, {ranges[from[0]], ranges[from[1]], ranges[from[2]], ranges[from[3]]});

    const ValueRange &result = ranges[steps.size() - 1];
    return !is_finite(result) ? 0 : result.least > 0. ? 1 : result.greatest < 0. ? -1 : 0;
  }

  int FormulaTree::chosen_argument(const Step &step) const
  {
    const ValueRange &a = ranges[step.arguments[0]];
    const ValueRange &b = ranges[step.arguments[1]];
    if (!is_choice(*step.node) || !is_finite(a))
      return -1;
    if (step.node->operation == Operation::choose)
      return a.least > 0. || a.greatest < 0. ? step.arguments[1]
             : a.least == a.greatest         ? step.arguments[2]
                                             : -1;
    if (!is_finite(b) || (a.greatest >= b.least && b.greatest >= a.least))
      return -1;
    return step
      .arguments[(a.least < b.least) == (step.node->operation == Operation::smaller) ? 0 : 1];
  }

  FormulaTree::Steps FormulaTree::narrowed(const Steps &steps) const
  {
    // A step is needed where its value may be at most its ceiling. Within a minimum of many, that
    // rules out a body by any nearer one, wherever the two stand in the list.
    constexpr double unneeded = -HUGE_VAL;
    std::vector<double> ceilings(steps.size(), unneeded);
    std::vector<int> choices(steps.size());
    ceilings.back() = HUGE_VAL;
    for (std::size_t k = steps.size(); k-- > 0;)
      {
        if (ceilings[k] == unneeded)
          continue;
        const auto &[node, from] = steps[k];
        const bool is_minimum = node->operation == Operation::smaller &&
                                is_finite(ranges[from[0]]) && is_finite(ranges[from[1]]);
        const double ceiling = is_minimum ? std::min(ceilings[k], ranges[k].greatest) : HUGE_VAL;
        choices[k] = chosen_argument(steps[k]);
        for (int a = 0; a < 2 && is_minimum && choices[k] < 0; ++a)
          choices[k] = ranges[from[a]].least > ceiling ? from[1 - a] : -1;
        for (std::size_t a = 0; a < node->arguments.size(); ++a)
          if (choices[k] < 0 || choices[k] == from[a])
            ceilings[from[a]] = std::max(ceilings[from[a]], ceiling);
      }

    Steps result;
    std::vector<int> places(steps.size());
    for (std::size_t k = 0; k < steps.size(); ++k)
      if (ceilings[k] == unneeded)
        continue;
      else if (choices[k] >= 0)
        places[k] = places[choices[k]];
      else
        {
          places[k] = static_cast<int>(result.size());
          for (int &argument : result.emplace_back(steps[k]).arguments)
            argument = places[argument];
        }
    return result;
  }

  FormulaTree::Region &FormulaTree::add_region(const Point &lower,
                                               const Point &upper,
                                               std::shared_ptr<const Steps> steps)
  {
    const int sign = enclose(*steps, lower, upper);
    if (Steps fewer = narrowed(*steps); fewer.size() < steps->size())
      steps = std::make_shared<const Steps>(std::move(fewer));
    Region &region = regions.emplace_back(Region{lower, upper, steps, sign});

    const auto any_node = [&](const auto &test) {
      return std::any_of(
        steps->begin(), steps->end(), [&](const Step &s) { return test(*s.node); });
    };
    const auto is_call = [](const Node &node) { return node.callee != nullptr; };
    if (!any_node(is_choice) || (steps->size() < fewest_steps_to_narrow && !any_node(is_call)))
      return region;
    double widest = 0.;
    for (int d = 0; d < 3; ++d)
      if (const double width = upper[d] - lower[d]; width > std::max(widest, 2. * least_widths[d]))
        std::tie(widest, region.axis) = std::pair(width, d);
    return region;
  }

  FormulaTree::Region &FormulaTree::half(Region &region, const int end)
  {
    if (region.halves[end] == nullptr)
      {
        std::array<Point, 2> corners = {region.lower, region.upper};
        corners[1 - end][region.axis] =
          0.5 * (region.lower[region.axis] + region.upper[region.axis]);
        region.halves[end] = &add_region(corners[0], corners[1], region.steps);
      }
    return *region.halves[end];
  }

  double FormulaTree::operator()(const Point &point)
  {
    Region *region = &regions.front();
    bool is_within = true;
    for (int d = 0; d < 3; ++d)
      is_within = is_within && point[d] >= region->lower[d] && point[d] <= region->upper[d];
    for (int d = region->axis; d >= 0 && is_within; d = region->axis)
      region = &half(*region, point[d] < 0.5 * (region->lower[d] + region->upper[d]) ? 0 : 1);

    double *result = values.data();
    for (const auto &[node, from] : is_within ? *region->steps : whole)
      {
        const std::array in = {values[from[0]], values[from[1]], values[from[2]], values[from[3]]};
        *result++ = node->operation > Operation::call ? compute(*node, in[0], in[1], in[2])
                    : node->callee                    ? (*node->callee)(in.data())
                                                      : leaf_value(*node, point);
      }
    return result[-1];
  }

  int FormulaTree::sign_in(const Point &lower, const Point &upper)
  {
    return sign_in(regions.front(), lower, upper);
  }

  int FormulaTree::sign_in(Region &region, const Point &lower, const Point &upper)
  {
    if (region.sign != 0)
      return region.sign;
    if (region.axis < 0)
      {
        std::array<Point, 2> part = {};
        for (int d = 0; d < 3; ++d)
          {
            part[0][d] = std::clamp(lower[d], region.lower[d], region.upper[d]);
            part[1][d] = std::clamp(upper[d], region.lower[d], region.upper[d]);
          }
        return enclose(*region.steps, part[0], part[1]);
      }

    const double middle = 0.5 * (region.lower[region.axis] + region.upper[region.axis]);
    if (lower[region.axis] >= middle)
      return sign_in(half(region, 1), lower, upper);
    const int sign = sign_in(half(region, 0), lower, upper);
    if (sign == 0 || upper[region.axis] < middle)
      return sign;
    return sign_in(half(region, 1), lower, upper) == sign ? sign : 0;
  }
} // namespace tercet::internal
