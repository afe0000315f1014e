#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/function.h>
#include <tercet/formulas/names.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/lists.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/keys/rules.h>

#include <cmath>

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

    void needs_solid(Key &key, const KeyList &keys)
    {
      key.rule([&settings = keys.settings, &problems = keys.problems, is_set = key.is_set] {
        return is_set() && !settings.solid.shape && problems.is_sound("Solid/Shape") &&
                   settings.origins.count("Solid/Shape") == 0
                 ? " is set, but there is no solid.\nSet Solid/Shape, or remove it."
                 : "";
      });
    }

    void declare_wall_key(KeyList &keys)
    {
      static const std::vector<std::string> names = {"auto", "slip", "noslip"};
      SolidWall &wall = keys.settings.solid.wall;
      needs_solid(
        keys
          .add("Solid/Wall",
               "auto",
               "`slip`, `noslip`, or `auto`, which is `noslip` in a viscous gas. `Boundaries/Wall "
               "velocity` and `Wall temperature` are read at a no-slip surface too.",
               [&](const Value &value) { wall = static_cast<SolidWall>(value.choice(names)); })
          .set_if([&] { return wall != SolidWall::automatic; })
          .rule([&, &equation = keys.settings.equation, &problems = keys.problems] {
            return wall == SolidWall::noslip && !equation.viscosity &&
                       problems.is_sound("Equation/Viscosity")
                     ? " = noslip, but the gas has no viscosity.\nSet Equation/Viscosity, or use "
                       "slip."
                     : "";
          })
          .noted_by_checkpoints([&] { return names[static_cast<int>(wall)]; }),
        keys);
    }

    std::string unless_good_parts(const std::vector<SolidPart> &parts)
    {
      std::vector<std::string> names;
      for (const auto &[name, test] : parts)
        {
          if (contains(names, name))
            return " names " + excerpt(name) + " twice.\nUse distinct names.";
          if (!is_name(name))
            return " has the name '" + excerpt(name) +
                   "'.\nUse letters, digits and _, and begin with a letter.";
          if (!test)
            return " has no test for " + name + ".\nGive it one.";
          if (is_formula_of_time(test))
            return " lets " + name + " depend on t.\nUse only position.";
          names.push_back(name);
        }
      return "";
    }

    void declare_load_keys(KeyList &keys)
    {
      Settings &settings = keys.settings;
      SolidSettings &solid = settings.solid;
      needs_solid(
        keys
          .add(centre_key,
               "0",
               "the point about which moments are taken.",
               unless("0",
                      [&](const Value &value) { solid.centre = value.point(settings.dimension); }))
          .set_if([&] { return solid.centre != Point{}; })
          .rule([&] {
            return std::isfinite(solid.centre[0] + solid.centre[1] + solid.centre[2])
                     ? ""
                     : " is not finite.\nGive a point.";
          })
          .noted_by_checkpoints([&] { return centre_record(settings); }),
        keys);

      const auto read_parts = [&](const Value &value) {
        read_named_formulas(value, [&](const std::string &name, const std::string &formula) {
          solid.parts.push_back({name, value.scope.function(formula)});
        });
      };
      needs_solid(
        keys
          .add(parts_key,
               "",
               "`name = test; ...` of position. The history and the summary gain the loads on each "
               "such part of the surface.",
               read_parts)
          .set_if([&] { return !solid.parts.empty(); })
          .rule([&] { return unless_good_parts(solid.parts); })
          .noted_by_checkpoints([&] { return parts_record(solid.parts); }),
        keys);

      needs_solid(
        keys.add("Output/Surface",
                 settings.output.surface,
                 "false",
                 "whether each frame gets a table of the solid's surface, with the variables, the "
                 "fields, the shear stress and the heat flux."),
        keys);
    }
  } // namespace

  void declare_solid_keys(KeyList &keys)
  {
    FieldFunction &shape = keys.settings.solid.shape;
    keys
      .add("Solid/Shape",
           "",
           "a continuous formula of position that is negative inside a solid. `min` "
           "joins bodies, and `max` gives their common part.",
           [&](const Value &value) { shape = value.scope.function(value.text); })
      .set_if([&] { return static_cast<bool>(shape); })
      .rule([&, &settings = keys.settings] { return shape ? unless_solid_fits(settings) : ""; })
      .fixed_by_checkpoints([&] { return record_of(shape); });
    declare_wall_key(keys);
    declare_load_keys(keys);
  }
} // namespace tercet::internal
