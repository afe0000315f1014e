#include <tercet/base/characters.h>
#include <tercet/base/text.h>
#include <tercet/base/validation.h>
#include <tercet/case_file/keys.h>
#include <tercet/case_file/states.h>

namespace tercet::internal
{
  namespace
  {
    std::string code_alternatives(std::vector<std::string> words)
    {
      for (std::string &word : words)
        word = "`" + word + "`";
      return alternatives(words);
    }

    Key::Reader into_point(Point &target, const Settings &settings)
    {
      return [&](const Value &value) { target = value.point(settings.dimension); };
    }

    void read_dimension(CaseDraft &draft, const Value &value)
    try
      {
        draft.settings.dimension = value.count();
        draft.scope = Scope(draft.settings.dimension);
      }
    catch (const InputError &)
      {
        throw InputError("is not a dimension.\nUse 1, 2 or 3.");
      }

    void read_gamma(CaseDraft &draft, const Value &value)
    {
      // Lets other formulas be checked even if this one is wrong.
      draft.scope = Scope(draft.settings.dimension, draft.settings.equation.gamma);

      // Definitions can use gamma, so they are read later. Gamma can use those that do not.
      Scope without_gamma(draft.settings.dimension);
      without_gamma.define(plain(draft.entries.get("Definitions")));
      draft.settings.equation.gamma = without_gamma.constant(value.text);
      draft.scope = Scope(draft.settings.dimension, draft.settings.equation.gamma);
    }

    void read_definitions(CaseDraft &draft, const Value &value)
    {
      for (const std::string &message : draft.scope.define(value.text))
        draft.problems.report("Definitions", ": " + message);
    }

    /// The keys that decide which names a formula can use.
    std::vector<Key> first_keys(CaseDraft &draft)
    {
      Settings &settings = draft.settings;
      return {{"Dimension",
               required,
               "1, 2 or 3.",
               [&](const Value &value) { read_dimension(draft, value); }},
              {"Equation/Name",
               required,
               code_alternatives(equation_names(draft.vocabulary)) + ".",
               [&](Value &value) {
                 settings.equation.name = value.text =
                   value.spelled_as(equation_names(draft.vocabulary));
                 draft.equation = find_equation(settings, draft.vocabulary);
               }},
              {"Equation/Gamma",
               "1.4",
               "For euler: the ratio of specific heats, above 1. Formulas know it as `gamma`.",
               [&](const Value &value) { read_gamma(draft, value); },
               [&] { return settings.equation.name == "euler" || draft.equation == nullptr; }},
              {"Definitions",
               "",
               "`name = formula; ...`, in order, for use in any formula.",
               [&](const Value &value) { read_definitions(draft, value); }}};
    }

    std::vector<Key> physics_keys(Settings &settings)
    {
      EquationSettings &equation = settings.equation;
      return {{"End time",
               required,
               "The simulated time at which the run ends. It starts at 0.",
               into(settings.end_time, &Value::number)},
              {"Equation/Gravity",
               "0",
               "For euler: a constant acceleration, with one entry for each direction.",
               unless("0", into_point(equation.gravity, settings)),
               [&] { return equation.name == "euler"; }},
              {"Equation/Velocity",
               required,
               "For advection only: the constant velocity, with one entry for each direction.",
               into_point(equation.velocity, settings),
               [&] { return equation.name == "advection"; }}};
    }

    std::vector<Key> boundary_keys(Settings &settings)
    {
      const std::string all = "Boundaries/All";
      std::vector<Key> keys = {
        {all,
         "",
         "The rule for each side that has none of its own: `periodic`, `outflow`, `wall`, "
         "`prescribed`, or a formula that picks among the last three. Every side needs a rule.",
         [&settings, all](const Value &value) {
           for (int side = 0; side < 2 * settings.dimension; ++side)
             {
               settings.boundaries[side] = value.scope.boundary(value.text);
               settings.origins.emplace(side_key(side), settings.origins.at(all));
             }
         }}};
      for (int side = 0; side < 6; ++side)
        keys.push_back({side_key(side),
                        "",
                        std::string("The rule at the ") + (side % 2 == 0 ? "lower" : "upper") +
                          " end of " + axis_name(side / 2) + ".",
                        [&rule = settings.boundaries[side]](const Value &value) {
                          rule = value.scope.boundary(value.text);
                        }});
      return keys;
    }

    std::string flux_meaning(const Vocabulary &vocabulary)
    {
      std::map<std::string, std::string> fluxes;
      for (const EquationInfo &equation : vocabulary.equations)
        fluxes[equation.name] = code_alternatives(equation.fluxes);
      std::string meaning = "The numerical flux; `auto` is the equation's first.";
      for (const auto &[equation, choices] : fluxes)
        meaning += " For " + equation + ": " + choices + ".";
      return meaning;
    }

    std::vector<Key> scheme_keys(CaseDraft &draft)
    {
      SchemeSettings &scheme = draft.settings.scheme;
      return {
        {"Scheme/Variant",
         "auto",
         "`local`, which needs no tuning, or `paper`, the scheme as published. `auto` is "
         "`paper` if Alpha gives numbers or the run resumes one of that variant, else `local`.",
         [&](const Value &value) {
           scheme.variant = static_cast<SchemeVariant>(value.choice({"auto", "local", "paper"}));
         }},
        {"Scheme/Reconstruction",
         "H3Lc",
         code_alternatives(draft.vocabulary.reconstructions) + ".",
         [&](Value &value) {
           scheme.reconstruction = value.text = value.spelled_as(draft.vocabulary.reconstructions);
         }},
        {"Scheme/Flux",
         "auto",
         flux_meaning(draft.vocabulary),
         [&](Value &value) {
           if (draft.equation != nullptr)
             scheme.flux = value.text = value.is("auto") ? draft.equation->fluxes.at(0)
                                                         : value.spelled_as(draft.equation->fluxes);
         }},
        {"Scheme/CFL",
         "0.8",
         "The Courant number, summed over the directions: above 0 and at most 1.",
         into(scheme.cfl, &Value::number)},
        {"Scheme/Largest step",
         "none",
         "A time that no step exceeds, or `none`.",
         unless("none", into(scheme.largest_step, &Value::number))},
        {"Scheme/Alpha",
         "auto",
         "In the paper's variant, the largest second derivative that H3Lc leaves unlimited: "
         "one number, or one for each conserved variable. `auto` takes it from the initial "
         "state.",
         unless("auto", into(scheme.alpha, &Value::numbers))},
        {"Scheme/Order fix",
         "true",
         "Whether to correct between face averages and face centres, which keeps third order "
         "for nonlinear equations in 2D and 3D.",
         into(scheme.order_fix, &Value::flag)}};
    }

    std::vector<Key> exact_solution_keys(ExactSolutionSettings &exact)
    {
      using Kind = ExactSolutionSettings::Kind;
      return {{"Exact solution/Kind",
               "none",
               "What errors are measured against: `none`, `initial state` (at the current t), "
               "`formulas` (those below), or `riemann` (for euler without gravity).",
               [&](const Value &value) {
                 exact.kind = static_cast<Kind>(
                   value.choice({"none", "initial state", "formulas", "riemann"}));
               }},
              {"Exact solution/Position",
               required,
               "For `riemann` only: the x at which the two initial states meet.",
               into(exact.position, &Value::number),
               [&] { return exact.kind == Kind::riemann; }}};
    }
  } // namespace

  std::vector<Key> declare_keys(CaseDraft &draft)
  {
    return chain({first_keys(draft),
                  physics_keys(draft.settings),
                  declare_mesh_keys(draft),
                  declare_state_keys(draft, initial_section),
                  boundary_keys(draft.settings),
                  declare_state_keys(draft, boundary_section),
                  scheme_keys(draft),
                  exact_solution_keys(draft.settings.exact_solution),
                  declare_state_keys(draft, exact_section),
                  declare_output_keys(draft)});
  }

  std::vector<Key> chain(const std::initializer_list<std::vector<Key>> groups)
  {
    std::vector<Key> keys;
    for (const std::vector<Key> &group : groups)
      keys.insert(keys.end(), group.begin(), group.end());
    return keys;
  }
} // namespace tercet::internal
