#include <tercet/base/text.h>
#include <tercet/base/validation_rules.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    void add_once(std::vector<std::string> &names, const std::string &name)
    {
      if (std::find(names.begin(), names.end(), name) == names.end())
        names.push_back(name);
    }

    void
    check_equation_name(const Settings &settings, const Vocabulary &vocabulary, Problems &problems)
    {
      const std::string key = "Equation/Name";
      const std::string &name = settings.equation.name;
      std::vector<std::string> dimensions;
      for (const EquationInfo &equation : vocabulary.equations)
        if (equation.name == name)
          dimensions.push_back(std::to_string(equation.dimension));

      check_choice(key, name, equation_names(vocabulary), "a known equation", problems);
      if (!dimensions.empty() && find_equation(settings, vocabulary) == nullptr)
        problems.report(key,
                        " = " + name + " is not available " + in_dimension(settings.dimension) +
                          ".\nUse Dimension = " + alternatives(dimensions) + ".");
    }

    /// A constant vector that belongs to the equation named `owner`.
    void check_vector(const std::string &key,
                      const Point &vector,
                      const std::string &owner,
                      const Settings &settings,
                      Problems &problems)
    {
      const std::string value = equals({vector.begin(), vector.end()});
      const auto is_finite = [](const double v) { return std::isfinite(v); };
      const auto is_zero = [](const double v) { return v == 0.; };
      if (settings.equation.name != owner && vector != Point{})
        report_inapplicable(key, "for " + settings.equation.name, problems);
      else if (!std::all_of(vector.begin(), vector.end(), is_finite))
        problems.report(key, value + " is not finite.\nUse finite components.");
      else if (!std::all_of(vector.begin() + settings.dimension, vector.end(), is_zero))
        problems.report(key,
                        value + " has a component that does not exist " +
                          in_dimension(settings.dimension) + ".\nSet that one to 0.");
    }

    void check_equation_constants(const Settings &settings, Problems &problems)
    {
      const EquationSettings &equation = settings.equation;
      if (equation.name != "euler" && equation.gamma != EquationSettings().gamma)
        report_inapplicable("Equation/Gamma", "for " + equation.name, problems);
      else if (!std::isfinite(equation.gamma) || equation.gamma <= 1.)
        problems.report("Equation/Gamma",
                        equals({equation.gamma}) +
                          " must be finite and above 1.\nUse 1.4 for air, 5/3 for a monatomic "
                          "gas, or 1.001 for a nearly isothermal one.");
      check_vector("Equation/Gravity", equation.gravity, "euler", settings, problems);
      check_vector("Equation/Velocity", equation.velocity, "advection", settings, problems);
    }

    void check_side(const Settings &settings, const int side, Problems &problems)
    {
      const std::string key = side_key(side);
      const std::string opposite_key = side_key(side ^ 1);
      const BoundarySettings &rule = settings.boundaries[side];
      const BoundarySettings &opposite = settings.boundaries[side ^ 1];
      if (side >= 2 * settings.dimension)
        {
          if (rule.kind || rule.choice)
            report_inapplicable(key, in_dimension(settings.dimension), problems);
        }
      else if (rule.kind && rule.choice)
        problems.report(key, " has both a kind and a function that picks one.\nKeep one of them.");
      else if (rule.kind == BoundaryKind::periodic && opposite.kind != BoundaryKind::periodic &&
               (opposite.kind || opposite.choice) && problems.is_sound(opposite_key))
        problems.report(key,
                        " = periodic, but " + opposite_key +
                          " is not.\nMake both periodic, or use outflow, wall or prescribed on "
                          "both.");
    }

    void check_boundaries(const Settings &settings, Problems &problems)
    {
      std::vector<std::string> without_rule;
      bool may_be_prescribed = false;
      for (int side = 0; side < 6; ++side)
        {
          check_side(settings, side, problems);
          const BoundarySettings &rule = settings.boundaries[side];
          may_be_prescribed |= rule.kind == BoundaryKind::prescribed || rule.choice ||
                               !problems.is_sound(side_key(side));
          if (side < 2 * settings.dimension && !rule.kind && !rule.choice &&
              problems.is_sound(side_key(side)))
            without_rule.emplace_back(side_names[side]);
        }
      if (!without_rule.empty())
        problems.report("Boundaries",
                        " has no rule for " + alternatives(without_rule) +
                          ".\nSet each side, or All, to periodic, outflow, wall or prescribed.");
      else if (settings.boundary_state && !may_be_prescribed)
        problems.report("Boundary state",
                        " is set, but no side is prescribed.\nSet a side in Boundaries to "
                        "prescribed, or remove the state.");
    }

    void
    check_variant(const SchemeSettings &scheme, const Vocabulary &vocabulary, Problems &problems)
    {
      if (is_local(scheme) && !scheme.alpha.empty())
        problems.report("Scheme/Alpha",
                        equals(scheme.alpha) +
                          " has no use, since Variant = local finds it cell by cell."
                          "\nUse Alpha = auto, or Variant = paper.");
      const std::vector<std::string> &wide = vocabulary.wide_reconstructions;
      if (!is_local(scheme) && std::count(wide.begin(), wide.end(), scheme.reconstruction) > 0)
        problems.report("Scheme/Reconstruction",
                        " = " + scheme.reconstruction +
                          " is not part of the paper's variant."
                          "\nUse Variant = local and Alpha = auto, or another reconstruction.");
    }

    void check_scheme(const Settings &settings,
                      const Vocabulary &vocabulary,
                      const EquationInfo *equation,
                      Problems &problems)
    {
      const SchemeSettings &scheme = settings.scheme;
      check_choice("Scheme/Reconstruction",
                   scheme.reconstruction,
                   vocabulary.reconstructions,
                   "a known reconstruction",
                   problems);
      if (!(scheme.cfl > 0. && scheme.cfl <= 1.))
        problems.report("Scheme/CFL",
                        equals({scheme.cfl}) +
                          " is out of range.\nUse a value above 0 and at most 1, such as 0.8.");
      if (scheme.largest_step && !(*scheme.largest_step > 0.))
        problems.report("Scheme/Largest step",
                        equals({*scheme.largest_step}) +
                          " is out of range.\nUse a time above 0, or none.");
      for (const double alpha : scheme.alpha)
        check_not_negative("Scheme/Alpha", alpha, problems);
      check_variant(scheme, vocabulary, problems);
      if (equation == nullptr)
        return;

      if (!scheme.flux.empty())
        check_choice(
          "Scheme/Flux", scheme.flux, equation->fluxes, "a flux for " + equation->name, problems);
      if (scheme.alpha.size() > 1 && scheme.alpha.size() != equation->conserved.size())
        problems.report("Scheme/Alpha",
                        equals(scheme.alpha) + " has " + std::to_string(scheme.alpha.size()) +
                          " entries.\nUse auto, one number, or one for each conserved variable (" +
                          join(equation->conserved, ", ") + "). Write a decimal comma as a point.");
    }

    void check_refinement(const RefinementSettings &refinement,
                          const EquationInfo *equation,
                          Problems &problems)
    {
      if (equation != nullptr)
        for (const std::string &name : watched_variables(refinement, *equation))
          check_choice("Refinement/Variable",
                       name,
                       variable_names(*equation),
                       "a variable of " + equation->name + " " + in_dimension(equation->dimension),
                       problems);
      if (refinement.threshold && *refinement.threshold != INFINITY)
        check_not_negative("Refinement/Threshold", *refinement.threshold, problems);
      check_not_negative("Refinement/Interval", refinement.interval, problems);
    }

    void check_riemann_problem(const Settings &settings, Problems &problems)
    {
      if (problems.is_sound("Equation/Name") &&
          (settings.equation.name != "euler" || settings.equation.gravity != Point{}))
        problems.report("Exact solution/Kind",
                        " = riemann solves only euler without gravity.\nUse none, initial state "
                        "or formulas.");

      const double position = settings.exact_solution.position;
      const auto extent = sound_extent(settings, 0, problems);
      if (extent && !(position > extent->front() && position < extent->back()))
        problems.report("Exact solution/Position",
                        equals({position}) + " is not inside the domain.\nUse a value between " +
                          to_text(extent->front()) + " and " + to_text(extent->back()) + ".");
    }

    void
    check_state_sizes(const Settings &settings, const EquationInfo &equation, Problems &problems)
    {
      for (const auto &[key, n] : {std::pair("Initial state", settings.initial_state.n_values),
                                   {"Boundary state", settings.boundary_state.n_values},
                                   {"Exact solution", settings.exact_solution.state.n_values}})
        if (n != 0 && n != equation.primitive.size())
          problems.report(key,
                          " has " + std::to_string(n) + " values, but " + equation.name + " " +
                            in_dimension(equation.dimension) + " has " +
                            std::to_string(equation.primitive.size()) + ".\nReturn " +
                            join(equation.primitive, ", ") + ".");
    }

    void check_exact_solution(const Settings &settings, Problems &problems)
    {
      using Kind = ExactSolutionSettings::Kind;
      const ExactSolutionSettings &exact = settings.exact_solution;
      if (!problems.is_sound("Exact solution/Kind"))
        return;

      if (exact.kind == Kind::formulas && !exact.state)
        problems.report("Exact solution", " has no state.\nGive one, or choose another Kind.");
      if (exact.kind != Kind::formulas && exact.state)
        report_inapplicable("Exact solution", "unless Kind = formulas", problems);
      if (exact.kind == Kind::riemann)
        check_riemann_problem(settings, problems);
      else if (exact.position != 0.)
        report_inapplicable("Exact solution/Position", "unless Kind = riemann", problems);
    }
  } // namespace

  void validate(const Settings &settings, const Vocabulary &vocabulary)
  {
    Problems problems(settings);
    check_settings(settings, vocabulary, problems);
    problems.throw_if_any();
  }

  void check_settings(const Settings &settings, const Vocabulary &vocabulary, Problems &problems)
  {
    if (settings.dimension < 1 || settings.dimension > 3)
      return problems.report("Dimension",
                             " = " + std::to_string(settings.dimension) +
                               " is out of range.\nUse 1, 2 or 3.");

    const EquationInfo *equation = find_equation(settings, vocabulary);
    check_not_negative("End time", settings.end_time, problems);
    check_equation_name(settings, vocabulary, problems);
    if (equation != nullptr)
      check_equation_constants(settings, problems);
    check_mesh(settings, problems);
    check_refinement(settings.refinement, equation, problems);
    if (!settings.initial_state)
      problems.report("Initial state", " is missing.\nGive the primitive variables at t = 0.");
    if (equation != nullptr)
      check_state_sizes(settings, *equation, problems);
    check_boundaries(settings, problems);
    check_scheme(settings, vocabulary, equation, problems);
    check_exact_solution(settings, problems);
    check_output(settings, equation, problems);
  }

  const EquationInfo *find_equation(const Settings &settings, const Vocabulary &vocabulary)
  {
    for (const EquationInfo &equation : vocabulary.equations)
      if (equation.name == settings.equation.name && equation.dimension == settings.dimension)
        return &equation;
    return nullptr;
  }

  std::vector<std::string> equation_names(const Vocabulary &vocabulary)
  {
    std::vector<std::string> names;
    for (const EquationInfo &equation : vocabulary.equations)
      add_once(names, equation.name);
    return names;
  }

  std::vector<std::string> variable_names(const EquationInfo &equation)
  {
    std::vector<std::string> names = equation.primitive;
    for (const std::string &name : equation.conserved)
      add_once(names, name);
    return names;
  }

  std::vector<std::string> watched_variables(const RefinementSettings &refinement,
                                             const EquationInfo &equation)
  {
    if (refinement.variable.empty())
      return refinement.threshold ? std::vector{equation.primitive.front()} : equation.primitive;

    std::vector<std::string> names;
    std::istringstream list(refinement.variable + ",");
    for (std::string name; std::getline(list >> std::ws, name, ',');)
      add_once(names, name.substr(0, name.find_last_not_of(' ') + 1));
    return names;
  }

  std::string axis_key(const int direction, const std::string &what)
  {
    return std::string("Mesh/") + "XYZ"[direction] + " " + what;
  }

  std::string side_key(const int side)
  {
    return std::string("Boundaries/") + side_names[side];
  }
} // namespace tercet::internal
