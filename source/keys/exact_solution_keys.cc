#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>
#include <tercet/keys/states.h>

namespace tercet::internal
{
  namespace
  {
    using Kind = ExactSolutionSettings::Kind;

    std::string riemann_equations(const Vocabulary &vocabulary)
    {
      std::vector<std::string> names;
      for (const EquationInfo &equation : vocabulary.equations)
        if (equation.solve_riemann && !contains(names, equation.name))
          names.push_back(equation.name);
      return alternatives(names) +
             " without gravity's pull, a sloping bed, a solid or other further terms";
    }

    void check_riemann_problem(CaseDraft &draft)
    {
      const Settings &settings = draft.settings;
      Problems &problems = draft.problems;
      if (const auto equation = find_equation(settings, draft.vocabulary);
          equation && (!equation->solve_riemann || !settings.source.empty()))
        problems.report("Exact solution/Kind",
                        " = riemann solves only " + riemann_equations(draft.vocabulary) +
                          ".\nUse none, initial state or formulas.");

      const double position = settings.exact_solution.position;
      const auto extent = sound_extent(settings, 0, problems);
      if (extent && !(position > extent->front() && position < extent->back()))
        problems.report("Exact solution/Position",
                        equals({position}) + " is not inside the domain.\nUse a value between " +
                          to_text(extent->front()) + " and " + to_text(extent->back()) + ".");
    }

    void check_exact_solution(CaseDraft &draft)
    {
      Problems &problems = draft.problems;
      const ExactSolutionSettings &exact = draft.settings.exact_solution;
      if (!problems.is_sound("Exact solution/Kind"))
        return;

      if (exact.kind == Kind::formulas && !exact.state)
        problems.report("Exact solution", " has no state.\nGive one, or choose another Kind.");
      if (exact.kind != Kind::formulas && exact.state)
        report_inapplicable("Exact solution", "unless Kind = formulas", problems);
      if (exact.kind == Kind::riemann)
        check_riemann_problem(draft);
      else if (exact.position != 0.)
        report_inapplicable("Exact solution/Position", "unless Kind = riemann", problems);
    }
  } // namespace

  void declare_exact_solution_keys(KeyList &keys)
  {
    CaseDraft &draft = keys.draft;
    ExactSolutionSettings &exact = keys.settings.exact_solution;
    keys
      .add("Exact solution/Kind",
           "none",
           "What errors are measured against: `none`, `initial state` (at the current t), "
           "`formulas` (those below), or `riemann` (for " +
             riemann_equations(draft.vocabulary) + ").",
           [&](const Value &value) {
             exact.kind =
               static_cast<Kind>(value.choice({"none", "initial state", "formulas", "riemann"}));
           })
      .checked_by([&] { check_exact_solution(draft); });
    keys
      .add("Exact solution/Position",
           exact.position,
           required,
           "For `riemann` only: the x at which the two initial states meet.")
      .only_if([&] { return exact.kind == Kind::riemann; });
    declare_state(
      keys, exact_section, exact.state, "A formula for the exact %, if Kind is `formulas`.");
  }
} // namespace tercet::internal
