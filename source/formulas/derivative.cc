#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/formulas/derivative.h>
#include <tercet/formulas/parser.h>

#include <map>

namespace tercet::internal
{
  namespace
  {
    /// A node's derivatives by its arguments a and b.
    using Partials = std::vector<const char *>;

    Partials partials_of_function(const Node &node)
    {
      static const std::map<std::string, Partials> rules = {
        {"pow", {"b*a^(b - 1)", "a^b*log(a)"}},
        {"atan2", {"b/(a^2 + b^2)", "-a/(a^2 + b^2)"}},
        {"exp", {"exp(a)"}},
        {"ln", {"1/a"}},
        {"log", {"1/a"}},
        {"log2", {"1/(a*log(2))"}},
        {"log10", {"1/(a*log(10))"}},
        {"sin", {"cos(a)"}},
        {"cos", {"-sin(a)"}},
        {"tan", {"1/cos(a)^2"}},
        {"asin", {"1/sqrt(1 - a^2)"}},
        {"acos", {"-1/sqrt(1 - a^2)"}},
        {"atan", {"1/(1 + a^2)"}},
        {"sinh", {"cosh(a)"}},
        {"cosh", {"sinh(a)"}},
        {"tanh", {"1/cosh(a)^2"}},
        {"asinh", {"1/sqrt(a^2 + 1)"}},
        {"acosh", {"1/sqrt(a^2 - 1)"}},
        {"atanh", {"1/(1 - a^2)"}},
        {"erf", {"exp(-a^2)/sqrt(atan(1))"}},
        {"erfc", {"-exp(-a^2)/sqrt(atan(1))"}}};
      for (const auto &[name, partials] : rules)
        if (applies(node, name))
          return partials;
      return {};
    }

    /// Empty for an operation that jumps. At a kink, the two sides count alike.
    Partials partials_of(const Node &node)
    {
      // clang-format off
      switch (node.operation)
        {
          case Operation::add: return {"1", "1"};
          case Operation::subtract: return {"1", "-1"};
          case Operation::multiply: return {"b", "a"};
          case Operation::divide: return {"1/b", "-a/b/b"};
          case Operation::negate: return {"-1"};
          case Operation::root: return {"0.5/sqrt(a)"};
          case Operation::magnitude: return {"sign(a)"};
          case Operation::smaller: return {"(1 + sign(b - a))/2", "(1 + sign(a - b))/2"};
          case Operation::larger: return {"(1 + sign(a - b))/2", "(1 + sign(b - a))/2"};
          case Operation::unary:
          case Operation::binary: return partials_of_function(node);
          default: return {};
        }
      // clang-format on
    }

    class ChainRule
    {
    public:
      ChainRule(std::shared_ptr<Graph> graph, const int direction, const int n_variables)
        : graph(std::move(graph))
        , direction(direction)
        , n_variables(n_variables)
      {}

      /// Comes after the node's arguments.
      void differentiate(const int number)
      {
        const Node node = (*graph)[number]; // A copy, since the graph grows.
        if (const std::optional<Formula> slope = slope_of(node))
          slopes[number] = *slope;
      }

      Formula slope_or_zero(const int number) const
      {
        return slopes.count(number) > 0 ? slopes.at(number) : Formula{graph, graph->constant(0.)};
      }

    private:
      std::optional<Formula> slope_of(const Node &node) const
      {
        const std::vector<int> &arguments = node.arguments;
        if (node.operation == Operation::input)
          return slope_of_input(static_cast<int>(node.value));
        const bool tests_for_failure =
          node.operation == Operation::unequal && arguments[0] == arguments[1];
        if (tests_for_failure || std::none_of(arguments.begin(), arguments.end(), [&](const int a) {
              return slopes.count(a) > 0;
            }))
          return std::nullopt;
        if (node.operation == Operation::choose && slopes.count(arguments[0]) == 0)
          return choose(
            {graph, arguments[0]}, slope_or_zero(arguments[1]), slope_or_zero(arguments[2]));

        std::optional<Formula> sum;
        for (std::size_t k = 0; k < arguments.size(); ++k)
          if (slopes.count(arguments[k]) > 0)
            {
              // A constant stretch has the slope 0 even where the outer function is steep, as a
              // root is at 0.
              const Formula &inner = slopes.at(arguments[k]);
              const Formula term =
                choose(inner, apply(Operation::multiply, {partial(node, k), inner}), inner);
              sum = sum ? apply(Operation::add, {*sum, term}) : term;
            }
        return sum;
      }

      std::optional<Formula> slope_of_input(const int input) const
      {
        if (input >= first_variable + n_variables)
          refuse("a derivative, or fluid.\nUse primitive variables and position");
        if (input >= first_variable)
          return Formula{graph, graph->input(input + (1 + direction) * n_variables)};
        return input == direction ? std::optional(Formula{graph, graph->constant(1.)})
                                  : std::nullopt;
      }

      Formula partial(const Node &node, const std::size_t k) const
      {
        std::vector<Formula> arguments;
        for (const int argument : node.arguments)
          arguments.push_back({graph, argument});
        if (node.callee)
          {
            Node call = {Operation::call};
            call.callee = node.callee->derivative(static_cast<int>(k));
            if (!call.callee)
              refuse("random(), or the slope of a table, which jump.\nUse a table's own values");
            return internal::apply(call, arguments);
          }

        const Partials partials = partials_of(node);
        if (partials.empty())
          refuse("a formula that may jump.\nUse min, max or abs for a kink, or take the derivative "
                 "within each branch of an if");
        return parse_formula(partials[k],
                             {graph,
                              [&](const std::string &name) { return arguments[name[0] - 'a']; },
                              [](const std::string &name) { return library().at(name); }});
      }

      [[noreturn]] void refuse(const std::string &reason) const
      {
        throw InputError("gives dd" + axis_name(direction) + " " + reason + ".");
      }

      std::shared_ptr<Graph> graph;
      int direction;
      int n_variables;
      /// Of the nodes that vary along the axis.
      std::map<int, Formula> slopes;
    };
  } // namespace

  Formula derivative_of(const Formula &formula, const int direction, const int n_variables)
  {
    ChainRule rule(as_number(formula).graph, direction, n_variables);
    for (const int number : formula.graph->needs(formula.node))
      rule.differentiate(number);
    return rule.slope_or_zero(formula.node);
  }
} // namespace tercet::internal
