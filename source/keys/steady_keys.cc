#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>

namespace tercet::internal
{
  void declare_steady_keys(KeyList &keys)
  {
    SteadySettings &steady = keys.settings.steady;
    keys
      .add("Steady/Tolerance",
           "none",
           "The share by which forces and variables may still differ from the mesh's steady state. "
           "The run then seeks only that state, and needs no `End time`. `none` follows the flow "
           "in time.",
           unless("none",
                  [&, &scope = keys.draft.scope](const Value &value) {
                    steady.tolerance = value.number();
                    scope.refuse_time();
                  }))
      .read_as(Key::deriving)
      .rule([&]() -> std::string {
        constexpr double least = 1e-10;
        constexpr double greatest = 0.1;
        if (!steady.tolerance || (*steady.tolerance >= least && *steady.tolerance <= greatest))
          return "";
        return equals({*steady.tolerance}) + " is out of range.\nUse a share from " +
               to_text(least) + " to " + to_text(greatest) + ", such as 1e-3, or none.";
      })
      .fixed_by_checkpoints([&] { return steady.tolerance ? "a number" : "none"; });
    keys
      .add("Steady/Most steps",
           steady.most_steps,
           "100000",
           "After so many steps a steady run gives up, with a warning and its last state.")
      .within([](const double n) { return n >= 1.; }, "Use 1 or more.");
  }

  void declare_start_keys(KeyList &keys)
  {
    Settings &settings = keys.settings;
    keys
      .add("Start/From",
           "",
           "A checkpoint, or a run's folder, relative to the case file. Its state is carried onto "
           "this case's mesh, and `Initial state` serves where it has no gas.",
           [&, &draft = keys.draft](Value &value) {
             settings.start.from = value.text = draft.find("Start/From", value.text);
           })
      .verbatim();
    keys
      .add("Start/Centre",
           "",
           "Where the origin of that result lies in this case; by default at the origin.",
           [&](const Value &value) { settings.start.centre = value.point(settings.dimension); })
      .rule([&] {
        return settings.start.from.empty() && settings.start.centre != Point{0., 0., 0.}
                 ? " has no meaning without Start/From.\nSet that, or remove this key."
                 : "";
      });
  }
} // namespace tercet::internal
