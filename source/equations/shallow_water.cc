#include <tercet/base/boundary_kinds.h>
#include <tercet/base/text.h>
#include <tercet/equations/built_in.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>
#include <tercet/keys/states.h>
#include <tercet/water/exact_dam_break.h>
#include <tercet/water/water_physics.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    Key &add_ground_key(KeyList &keys,
                        const std::string &name,
                        FieldFunction &member,
                        const std::string &meaning)
    {
      return keys
        .add(
          name,
          "0",
          meaning,
          unless("0", [&member](const Value &value) { member = value.scope.function(value.text); }))
        .set_if([&member] { return static_cast<bool>(member); })
        .rule([&member] {
          return formulas_of(member) != nullptr && member.depends_on_time
                   ? " depends on t.\nGive a formula of position alone."
                   : "";
        })
        .noted_by_checkpoints([&member] { return record_of(member); });
    }

    /// Refuses what other equations have, and water has not.
    void check_water(const Settings &settings, Problems &problems)
    {
      const auto refuse = [&](const bool is_set, const std::string &key, const std::string &rest) {
        if (is_set && problems.is_sound(key))
          problems.report(key, rest);
      };
      const EquationSettings &equation = settings.equation;
      refuse(equation.gravity != Point{} || equation.gravity_field[0] || equation.gravity_field[1],
             "Equation/Gravity",
             " is a vector, but shallow water has one number.\nSet water.gravity instead.");
      refuse(
        !is_local(settings.scheme), "Equation/Name", " = shallow water" + needs_local_variant());
      refuse(settings.scheme.reconstruction != "H3Lc",
             "Scheme/Reconstruction",
             " = " + settings.scheme.reconstruction + " is not for shallow water.\nUse H3Lc.");
      refuse(static_cast<bool>(settings.background_state),
             background_section,
             " is not for shallow water, which holds still water without one.\nRemove it.");
      for (int side = 0; side < 2 * settings.dimension; ++side)
        if (const auto &kind = settings.boundaries[side].kind)
          refuse(!suits_water(*kind),
                 side_key(side),
                 std::string(" = ") + traits(*kind).name +
                   " is not for shallow water.\nUse wall, inlet, outlet, outflow or prescribed.");
    }

    void declare_water_keys(KeyList &keys)
    {
      CaseDraft &draft = keys.draft;
      WaterSettings &water = keys.settings.equation.water;
      keys.add("Equation/Gravity", water.gravity, "9.81", "the acceleration, as one number.")
        .within([](const double g) { return g > 0. && std::isfinite(g); },
                "Use a value above 0, such as 9.81.")
        .fixed_by_checkpoints()
        .checked_by([&] { check_water(draft.settings, draft.problems); });

      Key &bed = add_ground_key(
        keys,
        "Equation/Bed",
        water.bed,
        "the height of the bed, as a formula of position. Other formulas know it as `bed`.");
      bed.read = [&, read = bed.read](Value &value) {
        const bool is_own = draft.equation && draft.equation->has_bed;
        // This lets other formulas be checked even if this one is wrong.
        try
          {
            read(value);
          }
        catch (const InputError &)
          {
            if (is_own)
              draft.scope.fix_last_variable({});
            throw;
          }
        if (is_own)
          draft.scope.fix_last_variable(water.bed);
      };
      // The cells' beds are means of the finest ones.
      bed.read_as(Key::deriving).fixed_by_checkpoints([&]() -> std::string {
        return water.bed
                 ? record_of(water.bed) +
                     " on Refinement/Levels = " + std::to_string(draft.settings.refinement.levels)
                 : "none";
      });

      add_ground_key(keys,
                     "Equation/Manning",
                     water.manning,
                     "Manning's n of the bed's friction, as a formula of position.");
      add_ground_key(keys,
                     "Equation/Coriolis",
                     water.coriolis,
                     "the Coriolis parameter f, as a formula of position, in 2D.")
        .rule([&] {
          return water.coriolis && draft.settings.dimension == 1
                   ? " has no meaning in 1D.\nUse Dimension = 2, with one periodic cell across."
                   : "";
        });
    }

    StateFunction solve_dam_break(const Settings &settings,
                                  const std::vector<double> &left,
                                  const std::vector<double> &right)
    {
      const ExactDamBreak solution(
        settings.equation.water.gravity, {left[0], left[1]}, {right[0], right[1]});
      return {[=, origin = settings.exact_solution.position](
                const Point &position, const double time, double *primitive) {
        const double distance = position[0] - origin;
        const double speed = time > 0. ? distance / time : std::copysign(HUGE_VAL, distance);
        const std::vector<double> &carried = speed <= solution.contact_speed() ? left : right;
        std::copy(carried.begin(), carried.end(), primitive);
        const WaterSide<double> water = solution.at(speed);
        primitive[0] = water.h;
        primitive[1] = water.u;
        if (water.h == 0.)
          std::fill_n(primitive, carried.size(), 0.);
      }};
    }
  } // namespace

  void add_shallow_water(Catalogue &catalogue)
  {
    for (const int dimension : {1, 2})
      {
        EquationInfo info = describe_water("shallow water", dimension);
        info.derived = std::string(surface_name) + " = h + " + bed_name;
        info.declare_keys = declare_water_keys;
        info.solve_riemann = solve_dam_break;
        info.complete = [](const Settings &settings, EquationInfo &found) {
          const WaterSettings &water = settings.equation.water;
          if (!is_constant(water.bed) || water.manning || water.coriolis)
            found.solve_riemann = {};
        };
        catalogue.equations.push_back(
          {info, [](const EquationInfo &found, const Settings &settings) {
             return make_water_physics(found, settings.equation.water.gravity);
           }});
      }
  }
} // namespace tercet::internal
