#include <tercet/equations/scalar_terms.h>
#include <tercet/keys/rules.h>
#include <tercet/terms/terms.h>

#include <memory>

namespace tercet::internal
{
  Key &add_coefficient(KeyList &keys,
                       const std::string &name,
                       LawFunction &member,
                       const std::string &meaning)
  {
    return keys
      .add_law(name, member, "0", meaning + " It may be a formula of the state, position and time.")
      .rule([&member, &scheme = keys.settings.scheme] {
        const FormulaFunction *known = formulas_of(member);
        if (member && !is_local(scheme))
          return needs_local_variant();
        return unless_not_negative(known != nullptr ? known->formulas[0].constant().value_or(0.)
                                                    : 0.);
      });
  }

  void add_scalar_terms(Catalogue::EquationEntry &entry)
  {
    EquationInfo &info = entry.info;
    info.declare_keys = [declare_own = info.declare_keys](KeyList &keys) {
      if (declare_own)
        declare_own(keys);

      EquationSettings &equation = keys.settings.equation;
      add_coefficient(
        keys, "Equation/Diffusivity", equation.diffusivity, "the diffusivity of a single variable.")
        .rule([&] {
          return equation.diffusivity && equation.variables.size() > 1
                   ? " is set, but serves only a single variable.\nRemove it."
                   : "";
        });
    };
    info.complete = [complete_own = info.complete](const Settings &settings, EquationInfo &found) {
      if (complete_own)
        complete_own(settings, found);
      found.takes_radius = found.conserved.size() == 1;
    };
    entry.make = [make_own = entry.make](const EquationInfo &found, const Settings &settings) {
      std::unique_ptr<Physics> physics = make_own(found, settings);
      add_diffusion(settings, nullptr, *physics);
      add_radial_terms(settings, nullptr, *physics);
      return physics;
    };
  }
} // namespace tercet::internal
