#include <tercet/base/characters.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/equations/built_in.h>
#include <tercet/equations/scalar_terms.h>
#include <tercet/formula_law/physics.h>
#include <tercet/keys/rules.h>
#include <tercet/scheme/numerical_fluxes.h>
#include <tercet/sources/steady_slopes.h>

#include <algorithm>
#include <memory>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    std::string flux_section(const int direction)
    {
      return std::string(1, "XYZ"[direction]) + " flux";
    }

    std::string speeds_key(const int direction)
    {
      return std::string("Equation/") + "XYZ"[direction] + " speeds";
    }

    void check_direction(const Settings &settings, const int d, Problems &problems)
    {
      const EquationSettings &equation = settings.equation;
      const auto &[slowest, fastest] = equation.speeds[d];
      if (d >= settings.dimension && (slowest || fastest))
        report_inapplicable(speeds_key(d), in_dimension(settings.dimension), problems);
      if (equation.flux[d].empty())
        return;

      if (d >= settings.dimension)
        report_inapplicable(flux_section(d) + "/" + equation.flux[d].begin()->first,
                            in_dimension(settings.dimension),
                            problems);
      else if (!slowest || !fastest)
        problems.report(
          speeds_key(d),
          " is required, since there is a flux in " + axis_name(d) +
            ".\nGive the slowest and the fastest wave, with their signs, as in u - c, u + c.");
    }

    void declare_direction(KeyList &keys, const int d)
    {
      std::array<LawFunction, 2> &speeds = keys.settings.equation.speeds[d];
      keys
        .add(speeds_key(d),
             "",
             "the slowest and the fastest wave along " + axis_name(d) +
               ", with their signs. Required if there is a flux along it.",
             [&speeds](const Value &value) {
               const std::vector<std::string> entries = value.entries(&Scope::number);
               if (entries.size() != 2)
                 throw InputError("does not have two entries.\nGive the slowest and the fastest "
                                  "wave, as in u - c, u + c.");
               speeds[0] = value.scope.law(entries[0]);
               speeds[1] = value.scope.law(entries[1]);
             })
        .set_if([&speeds] { return speeds[0] || speeds[1]; })
        .checked_by(
          [&draft = keys.draft, d] { check_direction(draft.settings, d, draft.problems); })
        .fixed_by_checkpoints(
          [&speeds] { return record_of(speeds[0]) + ", " + record_of(speeds[1]); });

      keys.add_laws(flux_section(d),
                    keys.settings.equation.flux[d],
                    "this variable's flux along " + axis_name(d) +
                      ", as a formula of the variables, position and time; 0 unless given.");
    }

    std::string unless_good_variables(const CaseDraft &draft)
    {
      const std::vector<std::string> &variables = draft.settings.equation.variables;
      if (variables.empty())
        return " names no variable.\nList the conserved variables, as in h, hu.";

      for (const std::string &name : variables)
        if (draft.scope.is_defined(name))
          return " has the name " + name + ", which Definitions has too.\nRename one of the two.";
      return unless_good_names(variables);
    }

    /// The names in one direction's entry of Wall negates.
    std::vector<std::string> negated_variables(const std::string &entry)
    {
      std::vector<std::string> names;
      std::istringstream stream(entry + "&");
      for (std::string name; std::getline(stream, name, '&');)
        names.push_back(trim(name));
      return names;
    }

    /// Spaces separate the entries too, but not around &.
    std::vector<std::string> wall_entries(const Value &value)
    {
      std::vector<std::string> entries;
      for (const std::string &word : value.words())
        if (!entries.empty() && (word.front() == '&' || entries.back().back() == '&'))
          entries.back() += word;
        else
          entries.push_back(word);
      return entries;
    }

    std::string unless_good_walls(const Settings &settings)
    {
      const EquationSettings &equation = settings.equation;
      const std::vector<std::string> &names = equation.wall_negates;
      for (const std::string &entry : names)
        {
          const std::vector<std::string> negated = negated_variables(entry);
          for (const std::string &name : negated)
            if (!contains(equation.variables, name) && !equation.variables.empty())
              return unless_among(name, equation.variables, "a variable");
            else if (std::count(negated.begin(), negated.end(), name) > 1)
              return " has " + name + " twice for one direction.\nName it once.";
        }

      if (!names.empty() && static_cast<int>(names.size()) != settings.dimension)
        return " = " + join(names, ", ") +
               " does not fit Dimension = " + std::to_string(settings.dimension) +
               ".\nName a variable for each direction, or several joined by &.";
      return "";
    }

    void declare_formula_keys(KeyList &keys)
    {
      const CaseDraft &draft = keys.draft;
      EquationSettings &equation = keys.settings.equation;
      keys
        .add("Equation/Variables",
             required,
             "the names of up to 16 conserved variables, which states and frames use too.",
             into(equation.variables, &Value::words))
        .read_as(Key::opening)
        .set_if([&] { return !equation.variables.empty(); })
        .rule([&] { return unless_good_variables(draft); });

      for (int d = 0; d < 3; ++d)
        declare_direction(keys, d);

      keys
        .add_law("Equation/Admissible",
                 equation.admissible,
                 "",
                 "a test that holds on a convex set of states, as in `h > 0`. The run never leaves "
                 "that set.")
        .read = [&](const Value &value) { equation.admissible = value.scope.law(value.text); };
      keys.keys.back().rule([&] {
        const FormulaFunction *test = formulas_of(equation.admissible);
        return test != nullptr &&
                   (test->formulas[0].depends_on_position() || test->depends_on_time())
                 ? " depends on position or time.\nUse only the variables and constants."
                 : "";
      });

      keys
        .add("Equation/Wall negates",
             "",
             "for each direction, the variable that a wall negates, or several joined by `&`. Each "
             "is 0 in a state that does not give it.",
             [&](const Value &value) { equation.wall_negates = wall_entries(value); })
        .read_as(Key::opening)
        .set_if([&] { return !equation.wall_negates.empty(); })
        .rule([&] { return unless_good_walls(draft.settings); })
        .fixed_by_checkpoints([&] {
          return equation.wall_negates.empty() ? "none" : join(equation.wall_negates, ", ");
        });
    }

    void take_variables(const Settings &settings, EquationInfo &info)
    {
      if (unless_good_names(settings.equation.variables).empty())
        info.conserved = info.primitive = settings.equation.variables;
      info.zero_by_default.clear();
      for (const std::string &entry : settings.equation.wall_negates)
        for (const std::string &name : negated_variables(entry))
          info.zero_by_default.push_back(name);
    }

    std::unique_ptr<Physics> make_formulas(const EquationInfo &info, const Settings &settings)
    {
      const EquationSettings &equation = settings.equation;
      const std::vector<std::string> &names = info.conserved;
      const auto keyed = [&](const std::string &key, const LawFunction &function) {
        return KeyedFormula{locate(settings, key),
                            formula_of(function, static_cast<int>(names.size()))};
      };

      FormulaLaw law;
      for (int d = 0; d < info.dimension; ++d)
        {
          for (const std::string &name : names)
            law.fluxes[d].push_back(
              keyed(flux_section(d) + "/" + name,
                    equation.flux[d].count(name) > 0 ? equation.flux[d].at(name) : LawFunction()));
          for (const LawFunction &speed : equation.speeds[d])
            law.speeds[d].push_back(keyed(speeds_key(d), speed));
        }
      if (equation.admissible)
        law.admissible = keyed("Equation/Admissible", equation.admissible);

      std::unique_ptr<Physics> physics =
        make_formula_physics(info, law, settings, plain_scalar(info.dimension));
      add_steady_slopes(settings, law, *physics);
      physics->walls.advice = "Set Equation/Wall negates.";
      for (std::size_t d = 0; d < equation.wall_negates.size(); ++d)
        for (const std::string &name : negated_variables(equation.wall_negates[d]))
          {
            const auto c =
              static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
            if (physics->walls.negates_any(static_cast<int>(d)))
              physics->walls.further_components[d] |= 1U << c;
            else
              physics->walls.normal_component[d] = c;
          }
      return physics;
    }
  } // namespace

  void add_formulas(Catalogue &catalogue)
  {
    for (int dimension = 1; dimension <= 3; ++dimension)
      {
        EquationInfo info = {"formulas", dimension, {}, {}, {}, general_flux_names()};
        info.declare_keys = declare_formula_keys;
        info.complete = take_variables;
        catalogue.equations.push_back({info, make_formulas});
        add_scalar_terms(catalogue.equations.back());
      }
  }
} // namespace tercet::internal
