#include <tercet/base/characters.h>
#include <tercet/equations/euler_keys.h>
#include <tercet/equations/exact_riemann.h>
#include <tercet/keys/rules.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    void read_gamma(CaseDraft &draft, const Value &value)
    {
      // Definitions can use gamma, so they are read later. Gamma can use those that do not.
      Scope without_gamma = draft.scope;
      without_gamma.define(plain(draft.texts.at("Definitions")));

      // This lets other formulas be checked even if this one is wrong.
      double &gamma = draft.settings.equation.gamma;
      draft.scope.add_constant("gamma", gamma);
      gamma = without_gamma.constant(value.text);
      draft.scope.add_constant("gamma", gamma);
    }

    void declare_euler_keys(KeyList &keys)
    {
      EquationSettings &equation = keys.settings.equation;
      keys
        .add("Equation/Gamma",
             equation.gamma,
             "1.4",
             "the ratio of specific heats, above 1. Formulas know it as `gamma`.")
        .read_as(Key::naming)
        .within([](const double gamma) { return std::isfinite(gamma) && gamma > 1.; },
                "Use a value above 1: 1.4 for air, 5/3 for a monatomic gas, or 1.001 for a nearly "
                "isothermal one.")
        .fixed_by_checkpoints()
        .read = [&draft = keys.draft](const Value &value) { read_gamma(draft, value); };

      keys.add_vector("Equation/Gravity",
                      equation.gravity,
                      equation.gravity_field,
                      "0",
                      "the acceleration, with one entry for each direction. Entries may be "
                      "formulas of position.");
    }

    StateFunction solve_riemann(const Settings &settings,
                                const std::vector<double> &left,
                                const std::vector<double> &right)
    {
      const int p = settings.dimension + 1;
      const ExactRiemannSolution solution(
        settings.equation.gamma, {left[0], left[1], left[p]}, {right[0], right[1], right[p]});
      const double origin = settings.exact_solution.position;

      return {[=](const Point &position, const double time, double *primitive) {
        const double distance = position[0] - origin;
        const double speed = time > 0. ? distance / time : std::copysign(HUGE_VAL, distance);

        // The velocities along the discontinuity just travel with the gas.
        const std::vector<double> &carried = speed <= solution.contact_speed() ? left : right;
        std::copy(carried.begin(), carried.end(), primitive);
        const ExactRiemannSolution::Gas gas = solution.at(speed);
        primitive[0] = gas.rho;
        primitive[1] = gas.u;
        primitive[p] = gas.p;
      }};
    }

  } // namespace

  void complete_euler(EquationInfo &info)
  {
    info.derived = "T = p/rho";
    info.declare_keys = declare_euler_keys;
    info.solve_riemann = solve_riemann;
    info.complete = [](const Settings &settings, EquationInfo &found) {
      if (settings.equation.gravity != Point{})
        found.solve_riemann = {};
    };
  }
} // namespace tercet::internal
