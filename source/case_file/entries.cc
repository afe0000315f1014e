#include <tercet/base/characters.h>
#include <tercet/case_file/entries.h>
#include <tercet/case_file/statements.h>
#include <tercet/keys/declarations.h>

#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <set>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    using dealii::ParameterHandler;

    /// The keys that name variables, each of which has keys of its own.
    using NameList = std::vector<std::string> EquationSettings::*;
    constexpr std::array<std::pair<const char *, NameList>, 2> naming_keys = {
      {{"Equation/Variables", &EquationSettings::variables},
       {"Equation/Tracers", &EquationSettings::tracers}}};

    std::vector<std::string> names_listed(const std::string &text)
    {
      return Value{plain(parse_entry("", text).value), Scope()}.words();
    }

    std::vector<std::string> subsections_of(const std::string &key)
    {
      return section_of(key).empty() ? std::vector<std::string>() : std::vector{section_of(key)};
    }

    /// The class has no such test, but documents that an entry is a node with this child.
    bool is_declared(const ParameterHandler &handler, const std::string &key)
    {
      std::vector<std::string> path = subsections_of(key);
      path.insert(path.end(), {leaf_of(key), "documentation"});
      return handler.subsection_path_exists(path);
    }

    std::string text_of_entry(const ParameterHandler &handler, const std::string &key)
    {
      if (!is_declared(handler, key))
        throw InputError("The ParameterHandler has no key " + key +
                         " in its current subsection.\nCall tercet::declare_parameters and "
                         "tercet::read_settings in the same subsection, with the same extensions.");
      return handler.get(subsections_of(key), leaf_of(key));
    }

    /// Leaves alone what is declared already, which may have been given a value.
    void add_entries(ParameterHandler &handler, const std::vector<HandlerEntry> &entries)
    {
      for (const auto &[key, text, meaning] : entries)
        if (!is_declared(handler, key))
          {
            const std::string section = section_of(key);
            if (!section.empty())
              handler.enter_subsection(section);
            handler.declare_entry(leaf_of(key), text, dealii::Patterns::Anything(), meaning);
            if (!section.empty())
              handler.leave_subsection();
          }
    }

    /// The keys of every equation in every dimension, with the variables that `names` has.
    std::vector<HandlerEntry> all_entries(const Vocabulary &vocabulary,
                                          const EquationSettings &names)
    {
      std::vector<HandlerEntry> entries;
      std::set<std::string> seen;
      const auto add_keys_of = [&](const Settings &settings) {
        CaseDraft draft(vocabulary, settings);
        for (const Key &key : declare_keys(draft))
          if ((!draft.equation || !key.applies || key.applies()) && seen.insert(key.name).second)
            entries.push_back(documented_entry(key));
      };

      Settings settings;
      add_keys_of(settings);
      settings.equation = names;
      for (const EquationInfo &equation : vocabulary.equations)
        {
          settings.equation.name = equation.name;
          settings.dimension = equation.dimension;
          add_keys_of(settings);
        }
      return entries;
    }
  } // namespace

  HandlerEntry documented_entry(const Key &key)
  {
    std::string meaning = (key.preset ? "" : "Required. ") + key.meaning;
    std::replace(meaning.begin(), meaning.end(), '`', '\'');
    return {key.name, key.preset.value_or(""), meaning};
  }

  std::string print_entries(const std::vector<HandlerEntry> &entries, const bool with_meanings)
  {
    ParameterHandler handler;
    add_entries(handler, entries);
    std::ostringstream text;
    handler.print_parameters(text,
                             (with_meanings ? ParameterHandler::PRM : ParameterHandler::ShortPRM) |
                               ParameterHandler::KeepDeclarationOrder);
    return text.str();
  }

  void declare_entries(ParameterHandler &handler, const Vocabulary &vocabulary)
  {
    add_entries(handler, all_entries(vocabulary, {}));

    handler.enter_subsection("Equation");
    for (const auto &[key, list] : naming_keys)
      handler.add_action(leaf_of(key),
                         [&handler, vocabulary, list = list](const std::string &text) {
                           EquationSettings names;
                           names.*list = names_listed(text);
                           if ((names.*list).empty())
                             return;
                           const std::vector<HandlerEntry> entries = all_entries(vocabulary, names);
                           handler.leave_subsection(); // An action runs in that of its key.
                           add_entries(handler, entries);
                           handler.enter_subsection("Equation");
                         });
    handler.leave_subsection();
  }

  std::string entry_lines(const ParameterHandler &handler, const Vocabulary &vocabulary)
  {
    EquationSettings names;
    for (const auto &[key, list] : naming_keys)
      names.*list = names_listed(text_of_entry(handler, key));

    std::string lines;
    for (const HandlerEntry &entry : all_entries(vocabulary, names))
      {
        std::string text = text_of_entry(handler, entry.key);
        std::replace(text.begin(), text.end(), '\n', ' ');
        lines += entry.key + "=" + text + "\n";
      }
    return lines;
  }
} // namespace tercet::internal
