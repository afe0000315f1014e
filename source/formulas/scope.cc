#include <tercet/base/characters.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/evaluator.h>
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
    /// In the order of BoundaryKind.
    std::vector<std::string> boundary_kinds()
    {
      return {"periodic", "outflow", "wall", "prescribed"};
    }

    std::optional<BoundaryKind> find_boundary_kind(const std::string &name)
    {
      const std::vector<std::string> kinds = boundary_kinds();
      for (std::size_t i = 0; i < kinds.size(); ++i)
        if (same_name(name, kinds[i]) && name.size() == kinds[i].size())
          return static_cast<BoundaryKind>(i);
      return std::nullopt;
    }

    std::optional<Formula::Slot> find_coordinate(const std::string &name)
    {
      const std::size_t slot = std::string_view("xyzt").find(name);
      return name.size() == 1 && slot != std::string::npos ? std::optional(slot) : std::nullopt;
    }

    bool is_name(const std::string &text)
    {
      return !text.empty() && !is_digit(text.front()) &&
             std::all_of(
               text.begin(), text.end(), [](const char c) { return is_letter(c) || is_digit(c); });
    }

    /// Refuses a formula that depends on any coordinate other than `allowed`.
    void check_coordinates(const Evaluator &evaluator, const std::string &allowed)
    {
      for (const char *name : {"x", "y", "z", "t"})
        if (name != allowed && evaluator.depends_on(*find_coordinate(name)))
          throw InputError(std::string("depends on ") + name + ".\nUse only constants" +
                           (allowed.empty() ? "" : " and " + allowed) + " here.");
    }

    template <typename Result>
    SpaceTimeFunction<Result(const Point &, double)> make_function(
      const Formula &formula, const std::vector<Formula> &definitions, Result (*convert)(double))
    {
      const auto evaluator = std::make_shared<Evaluator>(std::vector{formula}, definitions);
      return {[evaluator, convert](const Point &position, const double t) {
                return convert(*(*evaluator)(position, t));
              },
              evaluator->depends_on(Formula::time_slot)};
    }
  } // namespace

  Scope::Scope(const int dimension, const std::optional<double> gamma)
    : dimension(dimension)
    , names{{"pi", {{M_PI}}}, {"_pi", {{M_PI}}}, {"_e", {{M_E}}}}
  {
    if (gamma)
      names["gamma"] = {{*gamma}};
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
    if (names.count(name) != 0 || find_coordinate(name) || find_boundary_kind(name) ||
        find_function(name) == name)
      throw InputError("defines a name that has a meaning already.\nChoose another name.");

    Formula formula = parse(text);
    if (!formula.constant())
      {
        definitions.push_back(formula);
        formula.symbols = {Formula::first_definition_slot + definitions.size() - 1};
      }
    names[name] = formula;
  }

  Formula Scope::resolve(const std::string &name) const
  {
    if (const auto known = names.find(name); known != names.end())
      return known->second;
    if (const auto slot = find_coordinate(name))
      {
        if (*slot != Formula::time_slot && static_cast<int>(*slot) >= dimension)
          throw InputError("uses " + name + ", which does not exist in " +
                           std::to_string(dimension) + "D.\nRemove it, or raise Dimension.");
        return {{*slot}};
      }
    if (const auto kind = find_boundary_kind(name))
      {
        if (kind == BoundaryKind::periodic)
          throw InputError("uses periodic in a formula.\nMake a whole side periodic, or pick "
                           "among outflow, wall and prescribed.");
        return {{static_cast<double>(*kind)}, true};
      }
    if (const auto error = broken.find(name); error != broken.end())
      throw BrokenDefinition(error->second);
    if (name == "Pi" || name == "PI")
      return names.at("pi");
    if (find_function(name))
      throw InputError("uses the function " + name + " without arguments.\nWrite " + name +
                       "(...).");

    std::vector<std::string> choices = boundary_kinds();
    choices.insert(choices.end(), {"x", "y", "z", "t"});
    for (const auto &known : names)
      choices.push_back(known.first);
    const auto guess = nearest(name, choices);
    throw InputError("uses the unknown name " + excerpt(name) + ".\n" +
                     (guess ? "Did you mean " + *guess + "? Otherwise define" : "Define") +
                     " it in Definitions, before its first use.");
  }

  Formula Scope::parse(const std::string &text) const
  {
    return parse_formula(text, [this](const std::string &name) { return resolve(name); });
  }

  Formula Scope::field(const std::string &text) const
  {
    Formula formula = parse(text);
    if (formula.picks_boundary)
      throw InputError("gives a kind of boundary.\nGive a number here.");
    if (const auto value = formula.constant(); value && !std::isfinite(*value))
      throw InputError("is not finite.\nLook for a division by 0, an overflow, or a root or "
                       "logarithm of a negative number.");
    return formula;
  }

  double Scope::constant(const std::string &text) const
  {
    const Formula formula = field(text);
    if (!formula.constant())
      check_coordinates(Evaluator({formula}, definitions), "");
    return formula.constant().value();
  }

  StateFunction Scope::state(const std::vector<Formula> &variables) const
  {
    const auto evaluator = std::make_shared<Evaluator>(variables, definitions);
    return {[evaluator, n = variables.size()](const Point &position, const double t, double *out) {
              const double *values = (*evaluator)(position, t);
              for (std::size_t i = 0; i < n; ++i)
                out[i] = values[i];
            },
            evaluator->depends_on(Formula::time_slot)};
  }

  SpaceTimeFunction<double(const Point &, double)> Scope::function(const std::string &text) const
  {
    return make_function<double>(field(text), definitions, [](const double v) { return v; });
  }

  SpaceTimeFunction<bool(const Point &, double)> Scope::region(const std::string &text) const
  {
    return make_function<bool>(field(text), definitions, [](const double v) { return v != 0.; });
  }

  BoundarySettings Scope::boundary(const std::string &text) const
  {
    if (const auto kind = find_boundary_kind(text))
      return {kind, {}};
    if (is_name(text) && names.count(text) == 0 && broken.count(text) == 0)
      throw InputError("is not a kind of boundary.\n" + choice_advice(text, boundary_kinds()));

    const Formula formula = parse(text);
    if (!formula.picks_boundary)
      throw InputError("gives a number, not a kind of boundary.\nUse " +
                       alternatives(boundary_kinds()) +
                       ", or a formula like if(x < 1, prescribed, wall).");
    const auto to_kind = [](const double v) {
      return static_cast<BoundaryKind>(static_cast<int>(v));
    };
    if (const auto value = formula.constant())
      return {to_kind(*value), {}};
    return {std::nullopt, make_function<BoundaryKind>(formula, definitions, to_kind)};
  }

  std::function<double(double)> Scope::map(const std::string &text, const int direction) const
  {
    if (text == axis_name(direction))
      return {};
    const auto evaluator = std::make_shared<Evaluator>(std::vector{field(text)}, definitions);
    check_coordinates(*evaluator, axis_name(direction));
    return [evaluator](const double face) { return *(*evaluator)({face, face, face}, 0.); };
  }
} // namespace tercet::internal
