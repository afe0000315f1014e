#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>
#include <tercet/keys/states.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// The names that a state may set. Water may have the surface for the depth, and discharges for
    /// velocities.
    std::vector<std::string> settable_names(const EquationInfo &equation)
    {
      if (!equation.has_bed)
        return equation.primitive;
      std::vector<std::string> names = variable_names(equation);
      names.emplace_back(surface_name);
      return names;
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
            if (equation.name == name && contains(settable_names(equation), variable))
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

    void read_variable(CaseDraft &draft, const std::string &key, const Value &value)
    {
      const std::optional<EquationInfo> &equation = draft.equation;
      if (equation && !contains(settable_names(*equation), leaf_of(key)))
        throw InputError("is not a variable of " + equation->name + " " +
                         in_dimension(equation->dimension) + ".\nSet only " +
                         alternatives(settable_names(*equation)) + ".");
      draft.variables[key] = section_of(key) == boundary_section
                               ? draft.scope.field_or_free(value.text)
                               : draft.scope.field(value.text);
    }

    bool has_variables(const CaseDraft &draft, const std::string &section)
    {
      return std::any_of(draft.variables.begin(), draft.variables.end(), [&](const auto &variable) {
        return section_of(variable.first) == section;
      });
    }

    /// The other open sides each use only some of the variables, and so need not be given all.
    bool prescribes(const Settings &settings)
    {
      return std::any_of(
        settings.boundaries.begin(), settings.boundaries.end(), [](const BoundarySettings &side) {
          return side.choice || side.kind == BoundaryKind::prescribed;
        });
    }

    std::string record_of_state(CaseDraft &draft,
                                const std::string &section,
                                const std::vector<std::string> &variables)
    {
      std::vector<std::string> parts;
      parts.reserve(variables.size());
      for (const std::string &variable : variables)
        parts.push_back(variable + ": " +
                        draft.scope.record(draft.texts[section + "/" + variable]));
      return join(parts, " | ");
    }

    /// The names under which a section gives water, one for each variable.
    std::vector<std::string> water_variables(CaseDraft &draft, const std::string &section)
    {
      const EquationInfo &equation = *draft.equation;
      const auto is_set = [&](const std::string &in, const std::string &name) {
        return draft.variables.count(in + "/" + name) != 0 ||
               !draft.problems.is_sound(in + "/" + name);
      };
      const auto refuse_both = [&](const std::string &one, const std::string &other) {
        if (is_set(section, one) && is_set(section, other))
          draft.problems.report(section + "/" + one,
                                " is set, and so is " + other +
                                  ".\nGive h or surface, and either "
                                  "velocities or discharges.");
      };

      std::vector<std::string> names = equation.primitive;
      for (int c = 1; c <= equation.dimension; ++c)
        if (is_set(section, equation.conserved[c]))
          {
            names = equation.conserved;
            for (const std::string &velocity : equation.zero_by_default)
              refuse_both(equation.conserved[c], velocity);
          }
      refuse_both(surface_name, "h");
      if (is_set(section, surface_name) ||
          (!is_set(section, "h") && is_set(initial_section, surface_name)))
        names[0] = surface_name;
      return names;
    }

    StateFunction assemble(CaseDraft &draft, const std::string &section)
    {
      const EquationInfo &equation = *draft.equation;
      const std::vector<std::string> variables =
        equation.has_bed ? water_variables(draft, section) : equation.primitive;
      const bool gives_discharge = equation.has_bed && variables[1] != equation.primitive[1];
      std::vector<Formula> formulas;
      std::vector<std::string> missing;
      for (std::size_t c = 0; c < variables.size(); ++c)
        {
          const std::string key = section + "/" + variables[c];
          if (draft.variables.count(key) != 0)
            formulas.push_back(draft.variables[key]);
          else if (contains(equation.zero_by_default, equation.primitive[c]))
            {
              formulas.push_back(constant_formula(0.));
              draft.texts[key] = "0";
            }
          else if (section == boundary_section && gives_discharge)
            formulas.push_back(Scope().field_or_free("free"));
          else if (const std::string initial = initial_section + ("/" + variables[c]);
                   section == boundary_section && !prescribes(draft.settings) &&
                   draft.variables.count(initial) != 0)
            {
              formulas.push_back(draft.variables[initial]);
              draft.texts[key] = draft.texts[initial];
            }
          else if (draft.problems.is_sound(key))
            missing.push_back(equation.has_bed ? "h or surface" : variables[c]);
        }
      if (formulas.size() == variables.size())
        {
          StateFunction state = Scope::state(formulas, record_of_state(draft, section, variables));
          state.gives_surface = equation.has_bed && variables[0] == surface_name;
          state.gives_discharge = gives_discharge;
          return state;
        }

      if (!missing.empty())
        draft.problems.report(section,
                              "/" + join(missing, ", ") + (missing.size() == 1 ? " is" : " are") +
                                " missing, which " + equation.name + " needs.\nAdd 'set " +
                                (equation.has_bed ? surface_name : missing.front()) +
                                " = ...' to subsection " + section + ".");
      draft.problems.mute(section);
      return {};
    }

    void check_form(CaseDraft &draft, const std::string &section, const StateFunction &state)
    {
      if (draft.equation && !draft.equation->has_bed &&
          (state.gives_surface || state.gives_discharge))
        draft.problems.report(section,
                              " gives a surface or discharges, which " + draft.equation->name +
                                " does not have.\nGive the primitive variables.");
      const std::size_t n = state.n_values;
      if (const auto &equation = draft.equation;
          equation && n != 0 && n != equation->primitive.size())
        draft.problems.report(section,
                              " has " + std::to_string(n) + " values, but " + equation->name + " " +
                                in_dimension(equation->dimension) + " has " +
                                std::to_string(equation->primitive.size()) + ".\nReturn " +
                                join(equation->primitive, ", ") + ".");
    }

    void check_states(CaseDraft &draft)
    {
      const Settings &settings = draft.settings;
      if (!settings.initial_state)
        draft.problems.report(initial_section,
                              " is missing.\nGive the primitive variables at t = 0.");

      if (formulas_of(settings.background_state) && settings.background_state.depends_on_time)
        draft.problems.report(background_section, " depends on t.\nGive a steady state.");
      for (int side = 0; side < 2 * settings.dimension && settings.background_state; ++side)
        if (const auto &choice = settings.boundaries[side].choice; choice && choice.depends_on_time)
          draft.problems.report(
            side_key(side),
            " changes its kind with time, which a Background state cannot "
            "follow.\nRemove one of the two; in C++, mark a function that ignores t.");
    }
  } // namespace

  void declare_state(KeyList &keys,
                     const std::string &section,
                     const StateFunction &member,
                     const std::string &meaning)
  {
    CaseDraft &draft = keys.draft;
    const auto meaning_for = [&](const std::string &variable) {
      return std::string(meaning).replace(meaning.find('%'), 1, variable);
    };

    std::vector<EquationInfo> equations = draft.vocabulary.equations;
    std::stable_sort(equations.begin(), equations.end(), [](const auto &a, const auto &b) {
      return a.primitive.size() > b.primitive.size(); // Keeps the fullest state in its own order.
    });
    if (draft.equation)
      equations.push_back(*draft.equation);

    // Another equation's name must not come before a like spelling of the case's own.
    const auto hides_own = [&](const std::string &variable) {
      return draft.equation && !contains(draft.equation->primitive, variable) &&
             match(variable, draft.equation->primitive);
    };
    std::vector<std::string> variables;
    for (const EquationInfo &equation : equations)
      for (const std::string &variable : settable_names(equation))
        if (!contains(variables, variable) && !(equation.has_bed && hides_own(variable)))
          {
            variables.push_back(variable);
            const std::string key = section + "/" + variable;
            keys.add(key,
                     "",
                     meaning_for(variable) + " For " + users_of(variable, draft.vocabulary) + ".",
                     [&draft, key](const Value &value) { read_variable(draft, key, value); });
          }

    keys
      .add(section + "/" + any_variable,
           "",
           "The same for a variable that the case names.",
           refuse_placeholder)
      .checked_by([&draft, &member, section] { check_form(draft, section, member); });
  }

  void declare_state_keys(KeyList &keys)
  {
    const Settings &settings = keys.settings;
    declare_state(keys, initial_section, settings.initial_state, "A formula for % at t = 0.");
    keys.keys.back().joint_rule = [&draft = keys.draft, size_rule = keys.keys.back().joint_rule] {
      check_states(draft);
      size_rule();
    };
    keys.keys.back().noted_by_checkpoints([&] { return record_of(settings.initial_state); });

    declare_state(keys,
                  background_section,
                  settings.background_state,
                  "A formula for % in a steady state, which is then held to round-off.");
    keys.keys.back().fixed_by_checkpoints([&] { return record_of(settings.background_state); });
  }

  void assemble_states(CaseDraft &draft)
  {
    Settings &settings = draft.settings;
    if (!draft.equation)
      {
        draft.problems.mute(initial_section);
        draft.problems.mute(exact_section);
        return;
      }

    settings.initial_state = assemble(draft, initial_section);
    if (has_variables(draft, background_section))
      settings.background_state = assemble(draft, background_section);
    if (has_variables(draft, boundary_section))
      settings.boundary_state = assemble(draft, boundary_section);
    if (settings.exact_solution.kind == ExactSolutionSettings::Kind::formulas)
      settings.exact_solution.state = assemble(draft, exact_section);
    else if (draft.problems.is_sound("Exact solution/Kind"))
      for (const auto &variable : draft.variables)
        if (section_of(variable.first) == exact_section)
          report_inapplicable(variable.first, "unless Kind = formulas", draft.problems);
  }
} // namespace tercet::internal
