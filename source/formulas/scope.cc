#include <tercet/base/boundary_kinds.h>
#include <tercet/base/characters.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/derivative.h>
#include <tercet/formulas/names.h>
#include <tercet/formulas/parser.h>
#include <tercet/formulas/scope.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    /// No definition may take the name of one of the first so many kinds of boundary. It may take
    /// that of a later kind, and then wins over it.
    constexpr int n_reserved_kinds = 4;

    Formula call(const std::shared_ptr<const Callee> &callee, const std::vector<Formula> &arguments)
    {
      std::vector<double> values;
      values.reserve(arguments.size());
      for (const Formula &argument : arguments)
        values.push_back(argument.constant().value_or(NAN));
      if (std::none_of(values.begin(), values.end(), [](double v) { return std::isnan(v); }))
        if (const std::string complaint = callee->complaint(values.data()); !complaint.empty())
          throw InputError("cannot be worked out. " + complaint);

      Node node = {Operation::call};
      node.callee = callee;
      return apply(node, arguments);
    }
  } // namespace

  Scope::Scope(const int dimension)
    : dimension(dimension)
  {
    add_constant("pi", M_PI);
    add_constant("_pi", M_PI);
    add_constant("_e", M_E);
  }

  void Scope::add_constant(const std::string &name, const double value)
  {
    names[name] = {graph, graph->constant(value)};
  }

  void Scope::add_variables(const std::vector<std::string> &variables, const std::string &derived)
  {
    variable_names = variables;
    for (std::size_t k = 0; k < variables.size(); ++k)
      weak_names[variables[k]] = {graph, graph->input(first_variable + static_cast<int>(k))};

    Scope inner = *this;
    inner.define(derived);
    for (const auto &definition : inner.texts)
      weak_names.emplace(definition.first, inner.names.at(definition.first));
  }

  void Scope::add_word(const std::string &name, const FormulaFunction &meaning)
  {
    weak_names[name] = meaning.formulas[0];
    word_records[name] = meaning.record;
  }

  void Scope::add_last_input(const std::string &name)
  {
    const int input = first_variable + (1 + dimension) * static_cast<int>(variable_names.size());
    weak_names.emplace(name, Formula{graph, graph->input(input)});
  }

  void Scope::fix_last_variable(const FieldFunction &function)
  {
    const Formula formula = formula_of(function);
    fixed_variable = {graph, graph->import(*formula.graph, formula.node)};
  }

  Formula Scope::with_fixed_variable(const Formula &formula) const
  {
    if (!fixed_variable || !formula.depends_on(first_variable))
      return formula;

    const auto n = static_cast<int>(variable_names.size());
    std::map<int, int> copies;
    for (const int number : graph->needs(formula.node))
      {
        Node node = (*graph)[number];
        const int input = static_cast<int>(node.operation == Operation::input ? node.value : 0.);
        if (input >= first_variable && (input - first_variable) % n == n - 1)
          {
            const int direction = (input - first_variable) / n - 1;
            copies[number] =
              (direction < 0 ? *fixed_variable : derivative(*fixed_variable, direction)).node;
            continue;
          }
        for (int &argument : node.arguments)
          argument = copies.at(argument);
        node.inputs = 0;
        copies[number] = graph->add(node);
      }
    Formula result = formula;
    result.node = copies.at(formula.node);
    return result;
  }

  void Scope::add_function(const std::string &name,
                           const std::shared_ptr<const FileFunction> &function)
  {
    if (!is_free(name) || find_reserved_function(name) || !tables.emplace(name, function).second)
      throw InputError("cannot name a table or a shape '" + excerpt(name) +
                       "'.\nUse letters, digits and _, and a name that has no meaning yet.");
  }

  bool Scope::is_free(const std::string &name)
  {
    const std::optional<BoundaryKind> kind = find_boundary_kind(name);
    return is_name(name) && !find_coordinate(name) && find_reserved_function(name) != name &&
           name != "pi" && !(kind && static_cast<int>(*kind) < n_reserved_kinds);
  }

  void Scope::enter(const std::string &place) const
  {
    noise_place = text_hash(place);
  }

  std::vector<std::string> Scope::define(const std::string &definitions_text)
  {
    std::vector<std::string> messages;
    std::istringstream stream(definitions_text);
    std::size_t count = 0;
    for (std::string definition; std::getline(stream, definition, ';');)
      {
        definition = trim(definition);
        if (definition.empty())
          continue;
        if (++count > limits::definitions)
          {
            messages.push_back("there are more than the limit of " +
                               std::to_string(limits::definitions) + ".\nMerge some of them.");
            break;
          }

        const std::size_t equals = definition.find('=');
        const std::string name = trim(definition.substr(0, equals));
        try
          {
            if (equals == std::string::npos || !is_name(name))
              throw InputError("is not a definition.\nWrite name = formula, with a name made of "
                               "letters, digits and _, and a semicolon before the next.");
            define_one(name, definition.substr(equals + 1));
          }
        catch (const BrokenDefinition &error)
          {
            broken[name] = error.what();
          }
        catch (const InputError &error)
          {
            messages.push_back(excerpt(definition) + " " + error.what());
            broken[name] = "depends on a definition that cannot be used: " + messages.back();
          }
      }
    return messages;
  }

  void Scope::define_one(const std::string &name, const std::string &text)
  {
    if (is_defined(name) || !is_free(name))
      throw InputError("defines a name that has a meaning already.\nChoose another name.");

    enter(name);
    const Formula formula = parse(text);
    names[name] = formula;
    texts[name] = text;
  }

  Formula Scope::resolve(const std::string &name) const
  {
    if (const auto known = names.find(name); known != names.end())
      return known->second;

    if (const auto input = find_coordinate(name))
      {
        if (*input != time_input && *input >= dimension)
          throw InputError("uses " + name + ", which does not exist in " +
                           std::to_string(dimension) + "D.\nRemove it, or raise Dimension.");
        return {graph, graph->input(*input)};
      }

    if (const auto error = broken.find(name); error != broken.end())
      throw BrokenDefinition(error->second);
    if (const auto known = weak_names.find(name); known != weak_names.end())
      return known->second;

    if (const auto kind = find_boundary_kind(name))
      {
        if (kind == BoundaryKind::periodic)
          throw InputError("uses periodic in a formula.\nMake a whole side periodic, or pick "
                           "among the other kinds.");
        return {graph, graph->constant(static_cast<double>(*kind)), true};
      }

    if (name == "free" && tables.count(name) == 0)
      return {graph, graph->constant(from_inside), false, true};
    if (name == "Pi" || name == "PI")
      return names.at("pi");
    if (find_function(name) || tables.count(name) > 0 || name == "random")
      throw InputError("uses the function " + name + " without arguments.\nWrite " + name +
                       "(...).");
    if (excuses_names)
      throw BrokenDefinition("uses a name that may be unknown.");

    std::vector<std::string> choices = boundary_kind_names();
    choices.insert(choices.end(), {"x", "y", "z", "t"});
    for (const auto *list : {&names, &weak_names})
      for (const auto &known : *list)
        choices.push_back(known.first);
    const auto guess = nearest(name, choices);
    throw InputError("uses the unknown name " + excerpt(name) + ".\n" +
                     (guess ? "Did you mean " + *guess + "? Otherwise define" : "Define") +
                     " it in Definitions, before its first use.");
  }

  Function Scope::resolve_function(const std::string &name) const
  {
    if (const auto table = tables.find(name); table != tables.end())
      return {table->second->n_arguments(), [table](const std::vector<Formula> &arguments) {
                return call(table->second, arguments);
              }};
    if (const auto function = find_function(name))
      return library().at(*function);
    if (same_name(name, "random"))
      return {0, [this](const std::vector<Formula> &) {
                return call(
                  std::make_shared<Noise>(noise_source, noise_place++),
                  {{graph, graph->input(0)}, {graph, graph->input(1)}, {graph, graph->input(2)}});
              }};
    for (int d = 0; d < 3; ++d)
      if (same_name(name, "dd" + axis_name(d)))
        return {1, [this, d](const std::vector<Formula> &arguments) {
                  return derivative(arguments[0], d);
                }};
    if (excuses_names)
      throw BrokenDefinition("calls a function that may be unknown.");

    std::vector<std::string> choices = {"random", "ddx", "ddy", "ddz"};
    for (const auto &function : library())
      choices.push_back(function.first);
    for (const auto &table : tables)
      choices.push_back(table.first);
    throw InputError("calls the unknown function " + excerpt(name) + ".\n" +
                     choice_advice(name, choices) + " Write * for a product.");
  }

  Formula Scope::parse(const std::string &text) const
  {
    return parse_formula(text,
                         {graph,
                          [this](const std::string &name) { return resolve(name); },
                          [this](const std::string &name) { return resolve_function(name); }});
  }

  Formula Scope::derivative(const Formula &formula, const int direction) const
  {
    const std::string name = "dd" + axis_name(direction);
    if (direction >= dimension)
      throw InputError("uses " + name + ", which does not exist in " + std::to_string(dimension) +
                       "D.\nRemove it, or raise Dimension.");

    return derivative_of(formula, direction, static_cast<int>(variable_names.size()));
  }
} // namespace tercet::internal
