#include <tercet/base/text.h>
#include <tercet/base/validation_rules.h>
#include <tercet/case_file/states.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    bool contains(const std::vector<std::string> &names, const std::string &name)
    {
      return std::find(names.begin(), names.end(), name) != names.end();
    }

    /// "For advection, burgers or euler (2D or 3D; 0 unless given)".
    std::string users_of(const std::string &variable, const Vocabulary &vocabulary)
    {
      std::vector<std::string> users;
      for (const std::string &name : equation_names(vocabulary))
        {
          std::vector<std::string> dimensions;
          std::vector<std::string> notes;
          for (const EquationInfo &equation : vocabulary.equations)
            if (equation.name == name && contains(equation.primitive, variable))
              {
                dimensions.push_back(std::to_string(equation.dimension) + "D");
                if (contains(equation.zero_by_default, variable))
                  notes = {"0 unless given"};
              }
          if (dimensions.size() < 3)
            notes.insert(notes.begin(), alternatives(dimensions));
          if (!dimensions.empty())
            users.push_back(name + (notes.empty() ? "" : " (" + join(notes, "; ") + ")"));
        }
      return alternatives(users);
    }

    std::string meaning_of(const std::string &section, const std::string &variable)
    {
      if (section == initial_section)
        return "A formula for " + variable + " at t = 0.";
      if (section == boundary_section)
        return "A formula for " + variable +
               " beyond prescribed sides. If this subsection is empty, Initial state serves, at "
               "the current t.";
      return "A formula for the exact " + variable + ", if Kind is `formulas`.";
    }

    bool wants_exact_formulas(const CaseDraft &draft)
    {
      return draft.settings.exact_solution.kind == ExactSolutionSettings::Kind::formulas;
    }

    void read_variable(CaseDraft &draft, const std::string &key, const Value &value)
    {
      const EquationInfo *equation = draft.equation;
      if (equation != nullptr && !contains(equation->primitive, leaf_of(key)))
        throw InputError("is not a variable of " + equation->name + " " +
                         in_dimension(equation->dimension) + ".\nSet only " +
                         alternatives(equation->primitive) + ".");
      draft.variables[key] = draft.scope.field(value.text);
    }

    bool has_variables(const CaseDraft &draft, const std::string &section)
    {
      return std::any_of(draft.variables.begin(), draft.variables.end(), [&](const auto &variable) {
        return section_of(variable.first) == section;
      });
    }

    StateFunction assemble(CaseDraft &draft, const std::string &section)
    {
      const EquationInfo &equation = *draft.equation;
      std::vector<Formula> formulas;
      std::vector<std::string> missing;
      for (const std::string &variable : equation.primitive)
        {
          const std::string key = section + "/" + variable;
          if (draft.variables.count(key) != 0)
            formulas.push_back(draft.variables[key]);
          else if (contains(equation.zero_by_default, variable))
            {
              formulas.push_back({{0.}});
              draft.entries.set(key, "0");
            }
          else if (draft.problems.is_sound(key))
            missing.push_back(variable);
        }
      if (formulas.size() == equation.primitive.size())
        return draft.scope.state(formulas);

      if (!missing.empty())
        draft.problems.report(section,
                              "/" + join(missing, ", ") + (missing.size() == 1 ? " is" : " are") +
                                " missing, which " + equation.name + " needs.\nAdd 'set " +
                                missing.front() + " = ...' to subsection " + section + ".");
      draft.problems.mute(section);
      return {};
    }
  } // namespace

  std::vector<Key> declare_state_keys(CaseDraft &draft, const std::string &section)
  {
    std::vector<EquationInfo> equations = draft.vocabulary.equations;
    std::stable_sort(equations.begin(), equations.end(), [](const auto &a, const auto &b) {
      return a.primitive.size() > b.primitive.size(); // Keeps the fullest state in its own order.
    });

    std::vector<std::string> variables;
    std::vector<Key> keys;
    for (const EquationInfo &equation : equations)
      for (const std::string &variable : equation.primitive)
        if (!contains(variables, variable))
          {
            variables.push_back(variable);
            const std::string key = section + "/" + variable;
            keys.push_back(
              {key,
               "",
               meaning_of(section, variable) + " For " + users_of(variable, draft.vocabulary) + ".",
               [&draft, key](const Value &value) { read_variable(draft, key, value); }});
          }
    return keys;
  }

  void assemble_states(CaseDraft &draft)
  {
    Settings &settings = draft.settings;
    if (draft.equation == nullptr)
      {
        draft.problems.mute(initial_section);
        draft.problems.mute(exact_section);
        return;
      }

    settings.initial_state = assemble(draft, initial_section);
    if (has_variables(draft, boundary_section))
      settings.boundary_state = assemble(draft, boundary_section);
    if (wants_exact_formulas(draft))
      settings.exact_solution.state = assemble(draft, exact_section);
    else if (draft.problems.is_sound("Exact solution/Kind"))
      for (const auto &variable : draft.variables)
        if (section_of(variable.first) == exact_section)
          report_inapplicable(variable.first, "unless Kind = formulas", draft.problems);
  }
} // namespace tercet::internal
