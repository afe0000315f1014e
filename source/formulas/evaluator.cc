#include <tercet/formulas/evaluator.h>
#include <tercet/formulas/operations.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tercet::internal
{
  Evaluator::Evaluator(const std::vector<Formula> &formulas)
    : graph(std::make_shared<Graph>())
  {
    for (const Formula &formula : formulas)
      results.push_back(graph->import(*formula.graph, formula.node));

    for (int number = 0; number < graph->size(); ++number)
      {
        const Node &node = (*graph)[number];
        known.push_back(node.value);
        call_arguments.resize(std::max(call_arguments.size(), node.arguments.size()));

        Step step = {&node, node.inputs, number, {}};
        std::copy_n(node.arguments.begin(),
                    std::min<std::size_t>(node.arguments.size(), 3),
                    step.arguments.begin());
        if (node.operation != Operation::constant)
          steps.push_back(step);
      }
  }

  [[gnu::flatten]] void Evaluator::operator()(const Point &position,
                                              const double t,
                                              const double *variables,
                                              double *values)
  {
    unsigned changed = is_fresh ? ~0U : 1U << first_variable;
    is_fresh = false;
    for (int i = 0; i < first_variable; ++i)
      {
        const double now = i == time_input ? t : position[i];
        if (now != coordinates[i] || std::signbit(now) != std::signbit(coordinates[i]))
          changed |= 1U << i;
        coordinates[i] = now;
      }

    double *q = known.data();
    for (const Step &step : steps)
      {
        if ((step.inputs & changed) == 0)
          continue;

        const Node &node = *step.node;
        if (node.operation > Operation::call)
          q[step.result] =
            compute(node, q[step.arguments[0]], q[step.arguments[1]], q[step.arguments[2]]);
        else if (node.operation == Operation::input)
          {
            const auto input = static_cast<int>(node.value);
            q[step.result] =
              input < first_variable ? coordinates[input] : variables[input - first_variable];
          }
        else
          {
            for (std::size_t i = 0; i < node.arguments.size(); ++i)
              call_arguments[i] = q[node.arguments[i]];
            q[step.result] = (*node.callee)(call_arguments.data());
          }
      }

    for (std::size_t i = 0; i < results.size(); ++i)
      values[i] = q[results[i]];
  }

  std::string Evaluator::complaint(const int formula) const
  {
    // This follows the NaN back to where it arose.
    for (int number = results[formula]; std::isnan(known[number]);)
      {
        const Node &node = (*graph)[number];
        if (node.operation == Operation::choose)
          {
            number = node.arguments[known[node.arguments[0]] == 0. ? 2 : 1];
            continue;
          }

        std::vector<double> arguments;
        for (const int argument : node.arguments)
          arguments.push_back(known[argument]);
        const auto source = std::find_if(
          arguments.begin(), arguments.end(), [](const double v) { return std::isnan(v); });
        if (source == arguments.end())
          return node.callee ? node.callee->complaint(arguments.data()) : "";
        number = node.arguments[source - arguments.begin()];
      }
    return "";
  }
} // namespace tercet::internal
