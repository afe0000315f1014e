#include <tercet/base/characters.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/base/validation.h>
#include <tercet/case_file/keys.h>

#include <limits>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    /// Spreads one of Value's readings over a member of each axis.
    template <typename Number>
    Key::Reader into_axes(Settings &settings,
                          Number AxisSettings::*member,
                          std::array<Number, 3> (Value::*reading)(int) const)
    {
      return [&settings, member, reading](const Value &value) {
        const std::array<Number, 3> entries = (value.*reading)(settings.dimension);
        for (int d = 0; d < settings.dimension; ++d)
          settings.mesh.axes[d].*member = entries[d];
      };
    }

    std::vector<Key> box_keys(Settings &settings)
    {
      const Key::Reader read_block_size = [&](Value &value) {
        into_axes(settings, &AxisSettings::cells_per_block, &Value::counts)(value);
        if (settings.mesh.axes[0].cells_per_block == 0) // The settings' way to say auto.
          throw InputError("has a size of 0.\nUse divisors of Mesh/Cells, or auto.");
      };
      return {{"Mesh/Lower corner",
               required,
               "The domain's lower end in each direction.",
               into_axes(settings, &AxisSettings::lower, &Value::point)},
              {"Mesh/Upper corner",
               required,
               "The domain's upper end in each direction.",
               into_axes(settings, &AxisSettings::upper, &Value::point)},
              {"Mesh/Cells",
               required,
               "The number of cells in each direction before refinement: any number from 2.",
               into_axes(settings, &AxisSettings::cells, &Value::counts)},
              {"Mesh/Cells per block",
               "auto",
               "Divisors of Cells: at least 2, and with refinement even and at least 4. `auto` "
               "chooses from the case alone, whatever the number of ranks.",
               unless("auto", read_block_size)}};
    }

    std::vector<Key> stretching_keys(Settings &settings)
    {
      std::vector<Key> keys;
      for (int d = 0; d < 3; ++d)
        {
          AxisSettings &axis = settings.mesh.axes[d];
          const std::string x = axis_name(d);
          keys.push_back(
            {axis_key(d, "map"),
             x,
             "An increasing formula of " + x +
               " that moves each evenly spaced face, the two ends included.",
             [&axis, d](const Value &value) { axis.map = value.scope.map(value.text, d); },
             [&settings, d] { return d < settings.dimension; }});
          keys.push_back({axis_key(d, "faces"),
                          "",
                          "Instead of a map: every face's " + x + ", rising from corner to corner.",
                          into(axis.faces, &Value::numbers)});
        }
      keys.push_back({"Mesh/Jitter",
                      "0",
                      "Moves each inner face at random by up to this share of a width; below 0.5.",
                      into(settings.mesh.jitter, &Value::number)});
      keys.push_back({"Mesh/Seed",
                      "1",
                      "The jitter's seed. It gives the same mesh on every platform.",
                      into(settings.mesh.seed, &Value::unsigned_count)});
      return keys;
    }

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

    std::vector<Key> refinement_keys(CaseDraft &draft)
    {
      RefinementSettings &refinement = draft.settings.refinement;
      return {
        {"Refinement/Levels",
         "0",
         "The number of refinements above the base mesh. Each halves the cells' width.",
         into(refinement.levels, &Value::count)},
        {"Refinement/Variable",
         "",
         "The primitive or conserved variables whose curvature drives refinement, between commas. "
         "Empty for all primitive ones, or for the first if Threshold is a number.",
         [&](const Value &value) {
           if (draft.equation != nullptr)
             refinement.variable = spelled_list(value, variable_names(*draft.equation));
         }},
        {"Refinement/Threshold",
         "auto",
         "The indicator's value above which a block is refined: `auto`, a number, or `none` to "
         "refine by Region alone.",
         unless("auto",
                [&](const Value &value) {
                  refinement.threshold =
                    value.is("none") ? std::numeric_limits<double>::infinity() : value.number();
                })},
        {"Refinement/Region",
         "",
         "A formula of position and time. Blocks that reach where it is true are held at the "
         "finest level.",
         [&](const Value &value) { refinement.region = value.scope.region(value.text); }},
        {"Refinement/Highest level",
         "",
         "A formula of position and time, 0 or more. No cell gets a higher level than it gives "
         "there, not even in the Region.",
         [&](const Value &value) { refinement.highest_level = value.scope.function(value.text); }},
        {"Refinement/Interval",
         "auto",
         "The steps between regrids. With `auto`, no wave leaves the refined buffer in between.",
         unless("auto", [&](const Value &value) {
           refinement.interval = value.count();
           if (refinement.interval < 1)
             throw InputError("is less than one step.\nUse 1 or more, or auto.");
         })}};
    }
  } // namespace

  std::vector<Key> declare_mesh_keys(CaseDraft &draft)
  {
    return chain(
      {box_keys(draft.settings), stretching_keys(draft.settings), refinement_keys(draft)});
  }
} // namespace tercet::internal
