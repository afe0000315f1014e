#include <tercet/base/errors.h>
#include <tercet/formulas/formula.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    int node_in(const std::shared_ptr<Graph> &graph, const Formula &formula)
    {
      return formula.graph == graph ? formula.node : graph->import(*formula.graph, formula.node);
    }

    int unless_failed(Graph &graph, const int result, const int argument)
    {
      if (!graph[argument].may_fail)
        return result;
      const int has_failed = graph.add({Operation::unequal, {argument, argument}});
      return graph.add({Operation::choose, {has_failed, argument, result}});
    }
  } // namespace

  std::optional<double> Formula::constant() const
  {
    const Node &own = (*graph)[node];
    return own.operation == Operation::constant ? std::optional(own.value) : std::nullopt;
  }

  Formula constant_formula(const double value)
  {
    const auto graph = std::make_shared<Graph>();
    return {graph, graph->constant(value)};
  }

  Formula variable_formula(const int variable)
  {
    const auto graph = std::make_shared<Graph>();
    return {graph, graph->input(first_variable + variable)};
  }

  Formula apply(Node node, const std::vector<Formula> &arguments)
  {
    const std::shared_ptr<Graph> &graph = arguments.front().graph;
    for (const Formula &argument : arguments)
      node.arguments.push_back(node_in(graph, as_number(argument)));

    int result = graph->add(node);
    if (node.operation > Operation::magnitude)
      for (const int argument : node.arguments)
        result = unless_failed(*graph, result, argument);
    return {graph, result};
  }

  Formula apply(const Operation operation, const std::vector<Formula> &arguments)
  {
    return apply(Node{operation}, arguments);
  }

  Formula choose(const Formula &test, const Formula &yes, const Formula &no)
  {
    if (yes.picks_boundary != no.picks_boundary)
      throw InputError("gives a kind of boundary in one branch and a number in the other.\n"
                       "End every branch in a kind of boundary, such as wall.");

    const std::shared_ptr<Graph> &graph = as_number(test).graph;
    const int chosen =
      graph->add({Operation::choose, {test.node, node_in(graph, yes), node_in(graph, no)}});
    return {graph,
            unless_failed(*graph, chosen, test.node),
            yes.picks_boundary,
            yes.may_be_free || no.may_be_free};
  }

  const Formula &as_number(const Formula &formula)
  {
    if (formula.picks_boundary)
      throw InputError("computes with a kind of boundary.\nUse such words only as results, as in "
                       "if(x < 1, prescribed, wall).");
    if (formula.may_be_free)
      throw InputError("computes with free.\nUse that word only as a result, as in "
                       "if(x < 1, 0.2, free).");
    return formula;
  }
} // namespace tercet::internal
