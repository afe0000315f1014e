#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/library.h>

#include <cmath>
#include <map>

namespace tercet::internal
{
  namespace
  {
    using Formulas = std::vector<Formula>;

    Function calling(const Node &node, const int n_arguments)
    {
      return {n_arguments, [node](const Formulas &arguments) { return apply(node, arguments); }};
    }

    Function unary(double (*function)(double))
    {
      return calling({Operation::unary, {}, 0., function}, 1);
    }

    Function binary(double (*function)(double, double))
    {
      return calling({Operation::binary, {}, 0., nullptr, function}, 2);
    }

    Formula reduce(const Operation operation, const Formulas &arguments)
    {
      Formula result = as_number(arguments.front());
      for (std::size_t i = 1; i < arguments.size(); ++i)
        result = apply(operation, {result, arguments[i]});
      return result;
    }

    Function reducing(const Operation operation)
    {
      return {Function::any_number,
              [operation](const Formulas &arguments) { return reduce(operation, arguments); }};
    }

    /// As a quotient, it has a derivative and bounds without rules of its own.
    Function reciprocal_of(const std::string &name)
    {
      return {1, [name](const Formulas &arguments) {
                const Formula below = library().at(name).make(arguments);
                return apply(Operation::divide, {{below.graph, below.graph->constant(1.)}, below});
              }};
    }

    Formula average(const Formulas &arguments)
    {
      return apply(Operation::divide,
                   {reduce(Operation::add, arguments),
                    constant_formula(static_cast<double>(arguments.size()))});
    }
  } // namespace

  const std::map<std::string, Function> &library()
  {
    static const std::map<std::string, Function> functions = {
      {"if", {3, [](const Formulas &a) { return choose(a[0], a[1], a[2]); }}},
      {"sqrt", calling({Operation::root}, 1)},
      {"abs", calling({Operation::magnitude}, 1)},
      {"min", reducing(Operation::smaller)},
      {"max", reducing(Operation::larger)},
      {"sum", reducing(Operation::add)},
      {"avg", {Function::any_number, &average}},
      {"pow", binary([](double a, double b) { return std::pow(a, b); })},
      {"atan2", binary([](double y, double x) { return std::atan2(y, x); })},
      {"sign", unary([](double v) { return v < 0.   ? -1.
                                           : v > 0. ? 1.
                                                    : 0.; })},
      {"rint", unary([](double v) { return std::floor(v + 0.5); })},
      {"int", unary([](double v) { return std::round(v) + 0.; })}, // No -0.
      {"ln", unary([](double v) { return std::log(v); })},
      {"floor", unary([](double v) { return std::floor(v); })},
      {"ceil", unary([](double v) { return std::ceil(v); })},
      {"exp", unary([](double v) { return std::exp(v); })},
      {"log", unary([](double v) { return std::log(v); })},
      {"log2", unary([](double v) { return std::log2(v); })},
      {"log10", unary([](double v) { return std::log10(v); })},
      {"sin", unary([](double v) { return std::sin(v); })},
      {"cos", unary([](double v) { return std::cos(v); })},
      {"tan", unary([](double v) { return std::tan(v); })},
      {"cot", reciprocal_of("tan")},
      {"sec", reciprocal_of("cos")},
      {"csc", reciprocal_of("sin")},
      {"asin", unary([](double v) { return std::asin(v); })},
      {"acos", unary([](double v) { return std::acos(v); })},
      {"atan", unary([](double v) { return std::atan(v); })},
      {"sinh", unary([](double v) { return std::sinh(v); })},
      {"cosh", unary([](double v) { return std::cosh(v); })},
      {"tanh", unary([](double v) { return std::tanh(v); })},
      {"asinh", unary([](double v) { return std::asinh(v); })},
      {"acosh", unary([](double v) { return std::acosh(v); })},
      {"atanh", unary([](double v) { return std::atanh(v); })},
      {"erf", unary([](double v) { return std::erf(v); })},
      {"erfc", unary([](double v) { return std::erfc(v); })}};
    return functions;
  }

  bool applies(const Node &node, const std::string &name)
  {
    const Function &function = library().at(name);
    const Formula use = function.make(Formulas(function.n_arguments, variable_formula(0)));
    const Node &own = (*use.graph)[use.node];
    return own.unary == node.unary && own.binary == node.binary;
  }

  std::optional<std::string> find_function(const std::string &name)
  {
    for (const auto &function : library())
      if (name.size() == function.first.size() && same_name(name, function.first))
        return function.first;
    return std::nullopt;
  }

  std::optional<std::string> find_reserved_function(const std::string &name)
  {
    static const std::vector<std::string> free_names = {"int", "cot", "sec", "csc"};
    const std::optional<std::string> function = find_function(name);
    return function && contains(free_names, *function) ? std::nullopt : function;
  }
} // namespace tercet::internal
