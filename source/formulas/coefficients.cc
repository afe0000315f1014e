#include <tercet/formulas/coefficients.h>
#include <tercet/formulas/library.h>

#include <algorithm>
#include <functional>

namespace tercet::internal
{
  namespace
  {
    constexpr unsigned position_bits = (1U << time_input) - 1;

    /// Copies a formula, but takes `replacement(number)` for the nodes that have one.
    Formula rewritten(const Formula &formula,
                      const std::function<std::optional<Node>(int number)> &replacement)
    {
      // From the result downwards, so that nothing within a replaced node is asked for.
      const Graph &old = *formula.graph;
      std::map<int, Node> nodes = {{formula.node, {}}};
      for (auto entry = nodes.end(); entry != nodes.begin();)
        {
          --entry;
          entry->second = replacement(entry->first).value_or(old[entry->first]);
          for (const int argument : entry->second.arguments)
            nodes.try_emplace(argument);
        }

      const auto graph = std::make_shared<Graph>();
      std::map<int, int> copies;
      for (auto &[number, node] : nodes)
        {
          for (int &argument : node.arguments)
            argument = copies.at(argument);
          node.inputs = 0;
          copies[number] = graph->add(node);
        }
      return {graph, copies.at(formula.node)};
    }

    bool is_step_function(const Node &node)
    {
      for (const char *name : {"sign", "rint", "int", "floor", "ceil", "atan2"})
        if (applies(node, name))
          return true;
      return false;
    }

    /// Whether it has an operation that may jump, and whose axes, as bits, are `wanted`.
    template <typename Predicate>
    bool may_jump(const Formula &formula, const Predicate &wanted)
    {
      const std::vector<int> numbers = formula.graph->needs(formula.node);
      return std::any_of(numbers.begin(), numbers.end(), [&](const int number) {
        const Node &node = (*formula.graph)[number];
        const bool is_test =
          node.operation >= Operation::less && node.operation <= Operation::choose;
        return wanted(node.inputs & position_bits) &&
               (is_test || node.callee || is_step_function(node));
      });
    }
  } // namespace

  SeparatedFormulas separate_coefficients(const std::vector<Formula> &formulas,
                                          const int n_variables)
  {
    const auto graph = std::make_shared<Graph>();
    const auto variable = [&](const std::size_t k) {
      return Node{Operation::input, {}, static_cast<double>(first_variable + n_variables + k)};
    };
    SeparatedFormulas result;
    std::map<int, std::size_t> places;
    const auto replacement = [&](const int number) -> std::optional<Node> {
      const Node &node = (*graph)[number];
      if (node.operation == Operation::input && node.value == time_input)
        return variable(0);
      if (node.inputs == 0 || (node.inputs & ~position_bits) != 0)
        return std::nullopt;
      if (places.try_emplace(number, places.size()).second)
        result.coefficients.push_back({graph, number});
      return variable(1 + places.at(number));
    };
    for (const Formula &formula : formulas)
      result.rest.push_back(
        rewritten({graph, graph->import(*formula.graph, formula.node)}, replacement));
    return result;
  }

  Formula at_state(const Formula &formula, const std::vector<double> &state)
  {
    return rewritten(formula, [&](const int number) -> std::optional<Node> {
      const Node &node = (*formula.graph)[number];
      if (node.operation != Operation::input || node.value < first_variable)
        return std::nullopt;
      return Node{Operation::constant, {}, state.at(static_cast<int>(node.value) - first_variable)};
    });
  }

  bool may_jump_in_space(const Formula &formula)
  {
    return may_jump(formula, [](const unsigned axes) { return axes != 0; });
  }

  bool may_jump_across(const Formula &formula, const int axis)
  {
    return may_jump(formula, [=](const unsigned axes) { return axes == 1U << axis; });
  }
} // namespace tercet::internal
