#include <tercet/equations/advection.h>
#include <tercet/equations/built_in.h>
#include <tercet/equations/scalar_terms.h>
#include <tercet/formula_law/physics.h>
#include <tercet/keys/key.h>
#include <tercet/scheme/catalogue_entry.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    void declare_advection_keys(KeyList &keys)
    {
      EquationSettings &equation = keys.settings.equation;
      keys.add_vector("Equation/Velocity",
                      equation.velocity,
                      equation.velocity_field,
                      required,
                      "the velocity a in u_t + div(a u) = 0, with one entry for each direction. "
                      "Entries may be formulas of position and time.");
    }

    FormulaLaw law_of_velocity(const Settings &settings)
    {
      const EquationSettings &equation = settings.equation;
      const std::string key = locate(settings, "Equation/Velocity");

      FormulaLaw law;
      law.speeds_are_exact = true;
      for (int d = 0; d < settings.dimension; ++d)
        {
          const Formula a = equation.velocity_field[d] ? formula_of(equation.velocity_field[d])
                                                       : constant_formula(equation.velocity[d]);
          law.fluxes[d] = {{key, apply(Operation::multiply, {a, variable_formula(0)})}};
          law.speeds[d] = {{key, a}, {key, a}};
        }
      return law;
    }
  } // namespace

  void add_advection(Catalogue &catalogue)
  {
    for (int dimension = 1; dimension <= 3; ++dimension)
      with_constant<1, 3>(dimension, [&](auto dim) {
        Catalogue::EquationEntry entry =
          equation_entry("advection", [](const EquationSettings &settings) {
            return Advection<decltype(dim)::value>{settings.velocity};
          });
        entry.info.declare_keys = declare_advection_keys;
        entry.make = [make_constant = entry.make](const EquationInfo &info,
                                                  const Settings &settings) {
          const auto &field = settings.equation.velocity_field;
          return field[0] || field[1] || field[2]
                   ? make_formula_physics(
                       info, law_of_velocity(settings), settings, plain_scalar(info.dimension))
                   : make_constant(info, settings);
        };
        add_scalar_terms(entry);
        catalogue.equations.push_back(entry);
      });
  }

  std::unique_ptr<Physics> plain_scalar(const int dimension)
  {
    std::unique_ptr<Physics> physics;
    with_constant<1, 3>(dimension, [&](auto dim) {
      using Scalar = Advection<decltype(dim)::value>;
      physics = std::make_unique<PhysicsFor<Scalar>>(Scalar{}, describe<Scalar>(""), "");
    });
    return physics;
  }
} // namespace tercet::internal
