#include <tercet/formulas/function.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>

namespace tercet::internal
{
  namespace
  {
    template <typename Function>
    bool is_formula_of_time(const Function &function)
    {
      return formulas_of(function) != nullptr && function.depends_on_time;
    }

    std::string unless_solid_fits(const Settings &settings)
    {
      const EquationSettings &equation = settings.equation;
      if (settings.dimension == 1)
        return " is set, but needs 2 or 3 dimensions.\nIn 1D, end the domain with a wall.";
      if (is_formula_of_time(settings.solid.shape))
        return " depends on t, but a solid cannot move.\nLet the gas move past it instead.";
      if (!is_local(settings.scheme))
        return needs_local_variant();
      if (equation.viscosity || equation.diffusivity)
        return std::string(" cannot go with Equation/") +
               (equation.viscosity ? "Viscosity" : "Diffusivity") +
               ": a solid has only slip walls.\nRemove one of the two.";
      if (settings.refinement.levels > 0 && is_formula_of_time(settings.refinement.highest_level))
        return " cannot go with a Refinement/Highest level that depends on t, since the cells at "
               "a solid keep their level.\nLet that depend on position alone.";

      std::vector<std::string> names = names_in(settings.output.fields);
      names.insert(names.end(), equation.tracers.begin(), equation.tracers.end());
      if (contains(names, gas_share_name))
        return std::string(" gives the frames the variable ") + gas_share_name +
               ", which is also the name of a field or a tracer.\nRename that.";
      return "";
    }
  } // namespace

  void declare_solid_keys(KeyList &keys)
  {
    FieldFunction &shape = keys.settings.solid.shape;
    keys
      .add(
        "Solid/Shape",
        "",
        "a continuous formula of position that is negative inside a solid with slip walls. `min` "
        "joins bodies, and `max` gives their common part.",
        [&](const Value &value) { shape = value.scope.function(value.text); })
      .set_if([&] { return static_cast<bool>(shape); })
      .rule([&, &settings = keys.settings] { return shape ? unless_solid_fits(settings) : ""; })
      .fixed_by_checkpoints([&] { return record_of(shape); });
  }
} // namespace tercet::internal
