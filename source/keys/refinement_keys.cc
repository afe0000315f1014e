#include <tercet/base/characters.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>

#include <cmath>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    /// A name may be spelled with a space, so spaces part only what is no name as a whole.
    std::string spelled_list(const Value &value, const std::vector<std::string> &choices)
    {
      std::vector<std::string> names;
      std::istringstream list(value.text);
      for (std::string entry; std::getline(list, entry, ',');)
        if (const auto name = match(trim(entry), choices))
          names.push_back(*name);
        else
          for (const std::string &word : Value{entry, value.scope}.words())
            names.push_back(match(word, choices).value_or(word));
      return names.empty() ? value.text : join(names, ", ");
    }

    std::vector<std::string> watchable_names(const CaseDraft &draft)
    {
      std::vector<std::string> names = variable_names(*draft.equation);
      for (const std::string &name : own_field_names(draft.settings.output, *draft.equation))
        names.push_back(name);
      for (const Measurement &field : draft.settings.output.fields)
        names.push_back(field.name);
      return names;
    }

    std::string unless_known_variables(const CaseDraft &draft)
    {
      if (const auto &equation = draft.equation;
          equation && draft.problems.is_sound("Output/Fields"))
        for (const std::string &name : watched_variables(draft.settings.refinement, *equation))
          if (!contains(watchable_names(draft), name))
            return unless_among(name,
                                watchable_names(draft),
                                "a variable of " + equation->name + " " +
                                  in_dimension(equation->dimension));
      return "";
    }
  } // namespace

  void declare_refinement_keys(KeyList &keys)
  {
    const CaseDraft &draft = keys.draft;
    RefinementSettings &refinement = keys.settings.refinement;
    std::optional<double> &threshold = refinement.threshold;

    keys
      .add("Refinement/Levels",
           refinement.levels,
           "0",
           "The number of refinements above the base mesh. Each halves the cells' width.")
      .within([](const double n) { return n >= 0. && n <= limits::levels; },
              "Use a number from 0 to the limit of " + std::to_string(limits::levels) +
                "; each level halves the cells' width.")
      .noted_by_checkpoints();

    keys
      .add("Refinement/Variable",
           "",
           "The primitive or conserved variables or `Output/Fields` whose curvature drives "
           "refinement, between commas. "
           "Empty for all primitive ones, or for the first if Threshold is a number.",
           [&](const Value &value) {
             if (draft.equation)
               refinement.variable = spelled_list(value, watchable_names(draft));
           })
      .rule([&] { return unless_known_variables(draft); })
      .noted_by_checkpoints(
        [&] { return join(watched_variables(refinement, *draft.equation), ", "); });

    keys
      .add("Refinement/Threshold",
           "auto",
           "The indicator's value above which a block is refined: `auto`, a number, or `none` to "
           "refine by Region alone.",
           unless(
             "auto",
             [&](const Value &value) { threshold = value.is("none") ? HUGE_VAL : value.number(); }))
      .rule(
        [&] { return threshold == HUGE_VAL ? "" : unless_not_negative(threshold.value_or(0.)); })
      .noted_by_checkpoints([&] {
        return threshold ? (std::isinf(*threshold) ? "none" : to_exact_text(*threshold)) : "auto";
      });

    keys
      .add("Refinement/Sensitivity",
           refinement.sensitivity,
           "1",
           "With `Threshold = auto`: divides that threshold, so that a larger value refines more.")
      .within([](const double factor) { return factor > 0. && std::isfinite(factor); },
              "Use a finite value above 0.")
      .noted_by_checkpoints()
      .checked_by([&, &problems = keys.problems] {
        if (threshold && refinement.sensitivity != 1.)
          report_inapplicable("Refinement/Sensitivity", "unless Threshold = auto", problems);
      });

    keys
      .add("Refinement/Region",
           "",
           "A formula of position and time. Blocks that reach where it is true are held at the "
           "finest level.",
           [&](const Value &value) { refinement.region = value.scope.region(value.text); })
      .noted_by_checkpoints([&] { return refinement.region ? "a formula" : "none"; });

    keys
      .add("Refinement/Highest level",
           "",
           "A formula of position and time, 0 or more. No cell gets a higher level than it gives "
           "there, not even in the Region.",
           [&](const Value &value) { refinement.highest_level = value.scope.function(value.text); })
      .noted_by_checkpoints([&] { return refinement.highest_level ? "a formula" : "none"; });

    keys
      .add("Refinement/Interval",
           "auto",
           "The steps between regrids. With `auto`, no wave leaves the refined buffer in between.",
           unless("auto",
                  [&](const Value &value) {
                    refinement.interval = value.count();
                    if (refinement.interval < 1)
                      throw InputError("is less than one step.\nUse 1 or more, or auto.");
                  }))
      .rule([&] { return unless_not_negative(refinement.interval); })
      .noted_by_checkpoints(
        [&] { return refinement.interval > 0 ? std::to_string(refinement.interval) : "auto"; });
  }
} // namespace tercet::internal
