#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/names.h>
#include <tercet/formulas/scope.h>
#include <tercet/formulas/tokens.h>

#include <cmath>
#include <set>

// From the texts of keys to the numbers and functions of the settings.

namespace tercet::internal
{
  namespace
  {
    /// Refuses a formula that depends on any coordinate other than `allowed`.
    void check_coordinates(const Formula &formula, const std::string &allowed)
    {
      for (const char *name : {"x", "y", "z", "t"})
        if (name != allowed && formula.depends_on(*find_coordinate(name)))
          throw InputError(std::string("depends on ") + name + ".\nUse only constants" +
                           (allowed.empty() ? "" : " and " + allowed) + " here.");
    }

    void refuse_non_numbers(const Formula &formula)
    {
      if (formula.picks_boundary)
        throw InputError("gives a kind of boundary.\nGive a number here.");
      if (const auto value = formula.constant(); value && !std::isfinite(*value))
        throw InputError("is not finite.\nLook for a division by 0, an overflow, or a root or "
                         "logarithm of a negative number.");
    }
  } // namespace

  void Scope::refuse_derivatives(const Formula &formula) const
  {
    if (!formula.depends_on(first_variable))
      return;

    for (const int number : graph->needs(formula.node))
      if (const Node &node = (*graph)[number];
          node.operation == Operation::input &&
          node.value >= first_variable + static_cast<int>(variable_names.size()))
        throw InputError("depends on a derivative of the state, which is not known here.\nUse "
                         "those only in the formulas of Output.");
  }

  Formula Scope::number(const std::string &text) const
  {
    Formula formula = with_fixed_variable(measured_number(text));
    refuse_derivatives(formula);
    return formula;
  }

  LawFunction Scope::measurement(const std::string &text) const
  {
    const FormulaFunction function({measured_number(text)}, record(text));
    return {function, function.depends_on_time()};
  }

  Formula Scope::parse_value(const std::string &text) const
  {
    Formula formula = parse(text);
    if (refuses_time && formula.depends_on(time_input))
      throw InputError("depends on t, but Steady/Tolerance seeks a state that does not change.\n"
                       "Put a number in the place of t, or set Steady/Tolerance = none.");
    return formula;
  }

  Formula Scope::measured_number(const std::string &text) const
  {
    Formula formula = parse_value(text);
    if (formula.may_be_free)
      throw InputError("gives free, which only Boundary state can.\nGive a number here.");
    refuse_non_numbers(formula);
    return formula;
  }

  void Scope::refuse_variables(const Formula &formula) const
  {
    refuse_derivatives(formula);
    if (!formula.depends_on(first_variable))
      return;

    for (const int number : graph->needs(formula.node))
      if (const Node &node = (*graph)[number];
          node.operation == Operation::input && node.value >= first_variable)
        throw InputError("depends on the state's variable " +
                         variable_names.at(static_cast<std::size_t>(node.value) - first_variable) +
                         ", which is not known here.\nGive a value that several formulas need a "
                         "name in Definitions, before its first use.");
  }

  Formula Scope::field(const std::string &text) const
  {
    Formula formula = number(text);
    refuse_variables(formula);
    return formula;
  }

  Formula Scope::field_or_free(const std::string &text) const
  {
    Formula formula = with_fixed_variable(parse_value(text));
    refuse_non_numbers(formula);
    refuse_variables(formula);
    return formula;
  }

  Formula Scope::fixed(const std::string &text) const
  {
    Formula formula = field(text);
    check_coordinates(formula, "");
    return formula;
  }

  double Scope::constant(const std::string &text) const
  {
    return fixed(text).constant().value();
  }

  StateFunction Scope::state(const std::vector<Formula> &variables, const std::string &record)
  {
    const FormulaFunction function(variables, record);
    StateFunction state;
    state.evaluate = function;
    state.depends_on_time = function.depends_on_time();
    return state;
  }

  FieldFunction Scope::function(const std::string &text) const
  {
    const FormulaFunction function({field(text)}, record(text));
    return {function, function.depends_on_time()};
  }

  LawFunction Scope::law(const std::string &text) const
  {
    const FormulaFunction function({number(text)}, record(text));
    return {function, function.depends_on_time()};
  }

  SpaceTimeFunction<bool(const Point &, double)> Scope::region(const std::string &text) const
  {
    const FormulaFunction function({field(text)}, "");
    return {[function](const Point &x, const double t) { return function(x, t) != 0.; },
            function.depends_on_time()};
  }

  BoundarySettings Scope::boundary(const std::string &text) const
  {
    if (const auto kind = find_boundary_kind(text); kind && !is_defined(text))
      return {kind, {}};
    if (is_name(text) && !is_defined(text) && broken.count(text) == 0)
      throw InputError("is not a kind of boundary.\n" + choice_advice(text, boundary_kind_names()));

    const Formula formula = with_fixed_variable(parse_value(text));
    if (!formula.picks_boundary)
      throw InputError("gives a number, not a kind of boundary.\nUse " +
                       alternatives(boundary_kind_names()) +
                       ", or a formula like if(x < 1, prescribed, wall).");
    refuse_variables(formula);

    const auto to_kind = [](const double v) {
      return static_cast<BoundaryKind>(static_cast<int>(v));
    };
    if (const auto value = formula.constant())
      return {to_kind(*value), {}};

    const FormulaFunction function({formula}, "");
    return {std::nullopt,
            {[function, to_kind](const Point &x, const double t) {
               const double kind = function(x, t);
               if (std::isnan(kind))
                 throw InputError("Its test is not a number.");
               return to_kind(kind);
             },
             function.depends_on_time()}};
  }

  std::function<double(double)> Scope::map(const std::string &text, const int direction) const
  {
    if (text == axis_name(direction))
      return {};

    const FormulaFunction function({field(text)}, "");
    check_coordinates(function.formulas[0], axis_name(direction));
    return [function](const double face) { return function({face, face, face}, 0.); };
  }

  std::string Scope::record(const std::string &text) const
  {
    std::vector<std::pair<std::string, std::string>> parts = {{"", text}};
    std::set<std::string> seen;
    std::string whole;
    std::string rest;
    for (std::size_t i = 0; i < parts.size(); ++i)
      {
        whole += parts[i].first;
        for (const Token &token : tokenize(std::string(parts[i].second)))
          {
            const std::string &name = token.text;
            whole += token.type == Token::Type::number ? to_exact_text(token.value) : name;
            if (token.type != Token::Type::name || !seen.insert(name).second)
              continue;
            if (tables.count(name) > 0)
              rest += "; " + name + "=" + tables.at(name)->fingerprint();
            if (texts.count(name) > 0)
              parts.emplace_back("; " + name + "=", texts.at(name));
            else if (word_records.count(name) > 0)
              rest += "; " + name + "=(" + word_records.at(name) + ")";
            else if (same_name(name, "random"))
              rest += "; Seed=" + std::to_string(noise_source->seed);
          }
      }

    constexpr std::size_t longest = 200;
    whole += rest;
    return whole.size() <= longest
             ? whole
             : whole.substr(0, longest - 30) + "... #" + std::to_string(text_hash(whole));
  }
} // namespace tercet::internal
