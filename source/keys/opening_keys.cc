#include <tercet/base/characters.h>
#include <tercet/base/features.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/sheet.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>
#include <tercet/shapes/signed_distance.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    void read_dimension(CaseDraft &draft, const Value &value)
    try
      {
        draft.settings.dimension = value.count();
        draft.scope = Scope(draft.settings.dimension);
      }
    catch (const InputError &)
      {
        throw InputError("is not a dimension.\nUse 1, 2 or 3.");
      }

    std::string unless_known_equation(const CaseDraft &draft)
    {
      const Settings &settings = draft.settings;
      const std::string &name = settings.equation.name;
      std::vector<std::string> dimensions;
      for (const EquationInfo &equation : draft.vocabulary.equations)
        if (equation.name == name)
          dimensions.push_back(std::to_string(equation.dimension));

      if (dimensions.empty() || contains(dimensions, std::to_string(settings.dimension)))
        return unless_among(name, equation_names(draft.vocabulary), "a known equation");
      return " = " + name + " is not available " + in_dimension(settings.dimension) +
             ".\nUse Dimension = " + alternatives(dimensions) + ".";
    }

    /// Cuts "[x, p]" off the end of a path. A header may have brackets of its own.
    std::string cut_columns(std::string &path)
    {
      int depth = 0;
      for (std::size_t i = path.size(); i-- > 0 && path.back() == ']';)
        if ((depth += path[i] == ']' ? 1 : path[i] == '[' ? -1 : 0) == 0)
          {
            std::string columns = path.substr(i);
            path = trim(path.substr(0, i));
            return columns;
          }
      return "";
    }

    /// Leaves absolute paths in the value, so that parameters.prm serves from any folder.
    void read_files(CaseDraft &draft, Value &value, const bool are_shapes)
    try
      {
        std::vector<std::string> entries;
        std::istringstream list(value.text);
        for (std::string entry; std::getline(list, entry, ';');)
          {
            if (trim(entry).empty())
              continue;

            const std::size_t equals = std::min(entry.find('='), entry.size() - 1);
            const std::string name = trim(entry.substr(0, equals));
            std::string path = trim(entry.substr(equals + 1));
            const std::string columns = cut_columns(path);
            if (path.size() > 1 && path.front() == path.back() && std::strchr("\"'", path[0]))
              path = path.substr(1, path.size() - 2);
            if (path.empty())
              throw InputError("names no file in '" + excerpt(trim(entry)) +
                               "'.\nWrite name = file, with a semicolon before the next.");

            std::shared_ptr<const FileFunction> function;
            try
              {
                const std::string as_typed = path;
                const std::vector<std::string> picks =
                  columns.empty() ? std::vector<std::string>()
                                  : cells_of(columns.substr(1, columns.size() - 2), ',');
                if (are_shapes)
                  function = std::make_shared<SignedDistance>(
                    as_typed, draft.load("Shapes", path, limits::shape_bytes, "a shape"), picks);
                else
                  function = std::make_shared<Table>(
                    name,
                    as_typed,
                    draft.load("Tables", path, limits::table_bytes, "a table"),
                    picks);
              }
            catch (const InputError &error)
              {
                throw InputError(std::string("cannot be used. ") + error.what());
              }
            draft.scope.add_function(name, function);
            entries.push_back(name + " = " + path + columns);
          }
        value.text = join(entries, "; ");
      }
    catch (const InputError &)
      {
        draft.scope.excuse_unknown_names();
        throw;
      }
  } // namespace

  void declare_opening_keys(KeyList &keys)
  {
    CaseDraft &draft = keys.draft;
    Settings &settings = keys.settings;

    keys.add("Dimension", settings.dimension, required, "1, 2 or 3.")
      .read_as(Key::opening)
      .within([](const double n) { return n >= 1. && n <= 3.; }, "Use 1, 2 or 3.")
      .fixed_by_checkpoints()
      .read = [&](const Value &value) { read_dimension(draft, value); };

    keys
      .add("End time",
           settings.end_time,
           required,
           "The simulated time at which the run ends. It starts at 0, or at the time of "
           "`Start/From`. A steady run needs none.")
      .only_if([&] { return !is_steady(settings) && draft.problems.is_sound("Steady/Tolerance"); })
      .not_negative();

    keys
      .add("Equation/Name",
           required,
           code_alternatives(equation_names(draft.vocabulary)) + ".",
           [&](Value &value) {
             settings.equation.name = value.text =
               value.spelled_as(equation_names(draft.vocabulary));
           })
      .read_as(Key::opening)
      .rule([&] { return unless_known_equation(draft); })
      .fixed_by_checkpoints([&] { return settings.equation.name; });

    keys
      .add("Definitions",
           "",
           "`name = formula; ...`, in order, for use in any formula.",
           [&](const Value &value) {
             for (const std::string &message : draft.scope.define(value.text))
               draft.problems.report("Definitions", ": " + message);
           })
      .read_as(Key::defining);

    keys
      .add("Tables",
           "",
           "`name = file; ...`. A CSV file of two columns gives the function `name(x)`, and one of "
           "three on a grid, or an ESRI ASCII grid, `name(x, y)`. `file[x, p]` picks columns by "
           "header or number.",
           [&](Value &value) { read_files(draft, value, false); })
      .read_as(Key::naming)
      .verbatim();

    keys
      .add("Shapes",
           "",
           "`name = file; ...`. A closed outline of points gives the function `name(x, y)`, and an "
           "STL file `name(x, y, z)`: the distance to it, negative inside.",
           [&](Value &value) { read_files(draft, value, true); })
      .read_as(Key::naming)
      .verbatim();
  }
} // namespace tercet::internal
