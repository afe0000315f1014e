#include <tercet/base/boundary_kinds.h>
#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>
#include <tercet/keys/states.h>

namespace tercet::internal
{
  namespace
  {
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
                          " is not.\nMake both periodic, or use other kinds on both.");
    }

    void check_boundaries(const Settings &settings, Problems &problems)
    {
      std::vector<std::string> without_rule;
      bool may_be_prescribed = false;
      for (int side = 0; side < 6; ++side)
        {
          check_side(settings, side, problems);
          const BoundarySettings &rule = settings.boundaries[side];
          may_be_prescribed |= (rule.kind && traits(*rule.kind).reads_boundary_state) ||
                               rule.choice || !problems.is_sound(side_key(side));
          if (side < 2 * settings.dimension && !rule.kind && !rule.choice &&
              problems.is_sound(side_key(side)))
            without_rule.emplace_back(side_names[side]);
        }
      if (!without_rule.empty())
        problems.report("Boundaries",
                        " has no rule for " + alternatives(without_rule) +
                          ".\nSet each side, or All, to " + alternatives(boundary_kind_names()) +
                          ".");
      else if (settings.boundary_state && !may_be_prescribed)
        problems.report("Boundary state",
                        " is set, but no side is prescribed.\nSet a side in Boundaries to "
                        "prescribed, inlet, outlet or reservoir, or remove the state.");
    }

  } // namespace

  void declare_boundary_keys(KeyList &keys)
  {
    Settings &settings = keys.settings;
    const std::string all = "Boundaries/All";
    keys
      .add(all,
           "",
           "The rule for each side that has none of its own: " +
             code_alternatives(boundary_kind_names()) +
             ", or a formula that picks among all but the first. Every side needs a rule.",
           [&settings, all](const Value &value) {
             for (int side = 0; side < 2 * settings.dimension; ++side)
               {
                 settings.boundaries[side] = value.scope.boundary(value.text);
                 settings.origins.emplace(side_key(side), settings.origins.at(all));
               }
           })
      .checked_by([&settings, &problems = keys.problems] { check_boundaries(settings, problems); });

    for (int side = 0; side < 6; ++side)
      {
        BoundarySettings &rule = settings.boundaries[side];
        Key &key =
          keys.add(side_key(side),
                   "",
                   std::string("The rule at the ") + (side % 2 == 0 ? "lower" : "upper") +
                     " end of " + axis_name(side / 2) + ".",
                   [&rule](const Value &value) { rule = value.scope.boundary(value.text); });
        if (side / 2 < settings.dimension)
          key.noted_by_checkpoints(
            [&rule] { return rule.kind ? traits(*rule.kind).name : "a formula"; });
      }

    declare_state(keys,
                  boundary_section,
                  settings.boundary_state,
                  "A formula for % at prescribed sides, where it may give `free`, and at inlets, "
                  "outlets and reservoirs. If this subsection is empty, Initial state serves, at "
                  "the current t. It also fills gaps if no side is "
                  "prescribed or a formula.");
    keys.keys.back().noted_by_checkpoints([&] { return record_of(settings.boundary_state); });
  }
} // namespace tercet::internal
