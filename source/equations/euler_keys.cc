#include <tercet/base/boundary_kinds.h>
#include <tercet/base/characters.h>
#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/equations/euler_keys.h>
#include <tercet/equations/scalar_terms.h>
#include <tercet/gas/exact_riemann.h>
#include <tercet/gas/gas.h>
#include <tercet/keys/declarations.h>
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

    std::string unless_good_tracers(const std::vector<std::string> &tracers)
    {
      std::vector<std::string> taken = {
        "rho", "u", "v", "w", "p", "momentum_x", "momentum_y", "momentum_z", "energy", "gamma"};
      for (const std::string &name : tracers)
        taken.push_back("rho_" + name);
      return unless_good_names(tracers, taken);
    }

    void read_wall_temperature(Settings &settings, const Value &value)
    {
      Scope scope = value.scope;
      if (!scope.is_defined("adiabatic"))
        {
          if (value.is("adiabatic"))
            return;
          scope.add_constant("adiabatic", adiabatic);
        }
      settings.wall_temperature = scope.function(value.text);
    }

    void declare_wall_keys(KeyList &keys)
    {
      Settings &settings = keys.settings;
      auto &velocity = settings.wall_velocity;
      const auto needs_noslip = [&](Key &key) {
        key.rule([&settings, is_set = key.is_set] {
          const auto may_stick = [](const BoundarySettings &side) {
            return side.choice || side.kind == BoundaryKind::noslip;
          };
          return is_set() && !has_noslip_solid(settings) &&
                     std::none_of(settings.boundaries.begin(), settings.boundaries.end(), may_stick)
                   ? " is set, but no side is noslip, nor is a solid.\nMake one so, or remove it."
                   : "";
        });
      };

      needs_noslip(keys
                     .add("Boundaries/Wall velocity",
                          "0",
                          "the velocity of noslip walls, as formulas that are read at the wall. "
                          "Only the part along the wall counts.",
                          unless("0",
                                 [&](const Value &value) {
                                   const std::vector<std::string> entries =
                                     value.entries(settings.dimension, &Scope::field);
                                   for (int d = 0; d < settings.dimension; ++d)
                                     velocity[d] = value.scope.function(entries[d]);
                                 }))
                     .set_if([&] { return velocity[0] || velocity[1] || velocity[2]; })
                     .noted_by_checkpoints([&] {
                       return per_axis(settings.dimension,
                                       [&](int d) { return record_of(velocity[d]); });
                     }));
      needs_noslip(keys
                     .add("Boundaries/Wall temperature",
                          "adiabatic",
                          "p/rho at noslip walls, as a formula that is read at the wall. It may "
                          "give `adiabatic`.",
                          [&](const Value &value) { read_wall_temperature(settings, value); })
                     .set_if([&] { return static_cast<bool>(settings.wall_temperature); })
                     .noted_by_checkpoints([&] { return record_of(settings.wall_temperature); }));
    }

    void declare_relaxation_key(KeyList &keys)
    {
      const auto &sides = keys.settings.boundaries;
      std::optional<double> &time = keys.settings.relaxation_time;
      const auto may_relax = [](const BoundarySettings &side) {
        return side.choice || (side.kind && holds_values(*side.kind));
      };
      keys
        .add("Boundaries/Relaxation time",
             "none",
             "`none`, or a time: inlets, outlets and reservoirs let quicker sound leave, and "
             "return to their values in about this time.",
             unless("none", into(time, &Value::number)))
        .set_if([&] { return time.has_value(); })
        .rule([&, may_relax]() -> std::string {
          if (time && !(*time > 0. && std::isfinite(*time)))
            return equals({*time}) + " is out of range.\nUse a time above 0, such as the time "
                                     "that sound takes to cross the domain, or none.";
          if (time && std::none_of(sides.begin(), sides.end(), may_relax))
            return " is set, but no side is an inlet, an outlet or a reservoir.\nMake one so, or "
                   "remove it.";
          return "";
        })
        .noted_by_checkpoints([&] { return time ? to_exact_text(*time) : "none"; });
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

      keys
        .add_vector("Equation/Gravity",
                    equation.gravity,
                    equation.gravity_field,
                    "0",
                    "the acceleration, with one entry for each direction. Entries may be formulas "
                    "of position.")
        .rule([&] {
          for (const FieldFunction &entry : equation.gravity_field)
            if (formulas_of(entry) != nullptr && entry.depends_on_time)
              return " depends on t.\nUse Source for a force that changes with time.";
          return "";
        });

      keys
        .add("Equation/Tracers",
             "",
             "the names of up to 16 mass fractions that the gas carries. `dye` is primitive, 0 "
             "unless given, and `rho_dye` is conserved.",
             into(equation.tracers, &Value::words))
        .read_as(Key::opening)
        .set_if([&] { return !equation.tracers.empty(); })
        .rule([&, &scheme = keys.settings.scheme] {
          return equation.tracers.empty() || is_local(scheme)
                   ? unless_good_tracers(equation.tracers)
                   : needs_local_variant();
        });

      add_coefficient(keys, "Equation/Viscosity", equation.viscosity, "the dynamic viscosity.");
      keys
        .add("Equation/Prandtl",
             equation.prandtl,
             "0.72",
             "the Prandtl number, which gives the conduction of heat from the viscosity.")
        .within([](const double number) { return number > 0.; },
                "Use a value above 0, such as 0.72 for air.")
        .fixed_by_checkpoints({}, "0.72");
      add_coefficient(
        keys, "Equation/Diffusivity", equation.diffusivity, "the diffusivity of the tracers.")
        .rule([&] {
          return equation.diffusivity && equation.tracers.empty()
                   ? " is set, but there is no tracer.\nSet Equation/Tracers, or remove it."
                   : "";
        });
      declare_wall_keys(keys);
      declare_relaxation_key(keys);
      declare_solid_keys(keys);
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
    info.is_fluid = info.takes_radius = true;
    info.declare_keys = declare_euler_keys;
    info.solve_riemann = solve_riemann;
    info.complete = [](const Settings &settings, EquationInfo &found) {
      const EquationSettings &equation = settings.equation;
      if (has_gravity(equation) || equation.viscosity || equation.diffusivity ||
          settings.solid.shape || settings.mesh.geometry != Geometry::cartesian)
        found.solve_riemann = {};

      if (!unless_good_tracers(equation.tracers).empty())
        return found.primitive.clear();
      found.n_tracers = static_cast<int>(equation.tracers.size());
      for (const std::string &name : equation.tracers)
        {
          found.primitive.push_back(name);
          found.zero_by_default.push_back(name);
          found.conserved.push_back("rho_" + name);
        }
    };
  }
} // namespace tercet::internal
