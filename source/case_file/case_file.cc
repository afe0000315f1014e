#include <tercet/base/characters.h>
#include <tercet/base/spelling.h>
#include <tercet/case_file/case_file.h>
#include <tercet/case_file/entries.h>
#include <tercet/case_file/reader.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/paths.h>
#include <tercet/keys/states.h>
#include <tercet/mesh/axis.h>

#include <deque>

namespace tercet::internal
{
  namespace
  {
    /// Gives a reader the texts of a case.
    using TextSource = std::function<void(Reader &)>;

    bool is_used(const Key &key, const CaseDraft &draft)
    {
      return !key.applies || key.applies() || draft.texts.at(key.name) != key.preset.value_or("");
    }

    void report_empty(const Key &key, Problems &problems)
    {
      const std::string section = section_of(key.name);
      if (key.preset)
        problems.report(key.name,
                        " has no value.\nGive one, or remove the key for its default, " +
                          *key.preset + ".");
      else
        problems.report(key.name,
                        " is required.\nAdd 'set " + leaf_of(key.name) + " = ...'" +
                          (section.empty() ? "" : " to subsection " + section) + ". " +
                          key.meaning);
      problems.mute(key.name);
    }

    void read_value(const Key &key, CaseDraft &draft)
    {
      std::string &text = draft.texts.at(key.name);
      draft.scope.enter(key.name);
      Value value{key.is_verbatim ? text : trim(plain(text)), draft.scope};
      try
        {
          if (!value.text.empty())
            key.read(value);
          else if (key.preset != "")
            report_empty(key, draft.problems);
          text = value.text;
        }
      catch (const InputError &error)
        {
          const bool is_known =
            dynamic_cast<const BrokenDefinition *>(&error) != nullptr &&
            (!draft.equation || !draft.problems.is_sound("Definitions") ||
             !draft.problems.is_sound("Tables") || !draft.problems.is_sound("Shapes"));
          if (!is_known)
            draft.problems.report(key.name, " = " + excerpt(value.text) + " " + error.what());
          draft.problems.mute(key.name);
        }
    }

    bool has_dimension(const Settings &settings)
    {
      return settings.dimension >= 1 && settings.dimension <= 3;
    }

    /// Without the first key, the dimension, no other can be read.
    void read_turn(const std::deque<Key> &keys, const Key::Turn turn, CaseDraft &draft)
    {
      for (const Key &key : keys)
        if (key.turn == turn && (&key == &keys.front() || has_dimension(draft.settings)) &&
            draft.problems.is_sound(key.name) && is_used(key, draft))
          read_value(key, draft);
    }

    void read_values(const std::deque<Key> &keys, CaseDraft &draft)
    {
      if (draft.equation)
        draft.scope.add_variables(measured_variables(*draft.equation), draft.equation->derived);
      else
        draft.scope.excuse_unknown_names();

      for (const Key::Turn turn : {Key::naming, Key::defining, Key::deriving, Key::ordinary})
        read_turn(keys, turn, draft);
      assemble_states(draft);
      if (!draft.problems.is_sound("Boundaries/All"))
        draft.problems.mute("Boundaries");
    }

    /// The keys depend on the equation and its variables, so those are read beforehand. What is
    /// wrong with them comes up again in the second reading.
    Settings
    opening_settings(const TextSource &source, const Vocabulary &vocabulary, FileCache &files)
    {
      Settings found;
      for (int pass = 0; pass < 2; ++pass) // The second has the equation's own keys.
        {
          CaseDraft draft(vocabulary, found);
          draft.equation.reset();
          const std::deque<Key> keys = declare_keys(draft);
          Reader reader(keys, draft, files);
          source(reader);
          read_turn(keys, Key::opening, draft);
          found = draft.settings;
          found.origins.clear();
        }
      return found;
    }

    /// A key whose default differs between equations is printed and declared as empty.
    void fill_in_own_defaults(const std::deque<Key> &keys, CaseDraft &draft)
    {
      CaseDraft any_case(draft.vocabulary, Settings());
      for (const Key &general : declare_keys(any_case))
        for (const Key &key : keys)
          if (general.preset == "" && key.name == general.name && draft.texts.at(key.name).empty())
            draft.texts[key.name] = key.preset.value_or("");
    }

    void anchor_noise(const Settings &settings, NoiseSource &noise)
    {
      std::vector<Axis> axes;
      axes.reserve(settings.dimension);
      for (int d = 0; d < settings.dimension; ++d)
        axes.emplace_back(
          settings.mesh, d, settings.boundaries[2 * d].kind == BoundaryKind::periodic);

      noise.base_cell_at = [axes](const Point &position) {
        Index cell = {};
        for (std::size_t d = 0; d < axes.size(); ++d)
          cell[d] = axes[d].wrapped(0, axes[d].cell_at(0, position[d]));
        return cell;
      };
    }

    std::string print_used_values(const std::deque<Key> &keys, const CaseDraft &draft)
    {
      std::vector<HandlerEntry> used;
      for (const Key &key : keys)
        if (const std::string &text = draft.texts.at(key.name);
            is_used(key, draft) && !text.empty())
          used.push_back({key.name, quote(text)});
      return print_entries(used, false);
    }

    Case case_of(const TextSource &source,
                 const Vocabulary &vocabulary,
                 const Communicator &communicator)
    {
      FileCache files(communicator);
      CaseDraft draft(vocabulary, opening_settings(source, vocabulary, files));
      const std::deque<Key> keys = declare_keys(draft);

      Reader reader(keys, draft, files);
      source(reader);
      fill_in_own_defaults(keys, draft);
      draft.load =
        [&](const auto &key, auto &file, auto most_bytes, auto what) -> const std::string & {
        return reader.load(key, file, most_bytes, what);
      };
      draft.find = [&](const auto &key, const auto &file) { return reader.find(key, file); };
      draft.expand = [&](const std::string &text) { return expanded_path(text, communicator); };
      if (reader.has_all_files() && !draft.problems.is_full())
        {
          if (read_turn(keys, Key::opening, draft); has_dimension(draft.settings))
            read_values(keys, draft);
          check_rules(keys, draft);
        }

      draft.problems.throw_if_any();
      if (draft.scope.uses_noise())
        anchor_noise(draft.settings, draft.scope.noise());
      return {draft.settings, print_used_values(keys, draft)};
    }
  } // namespace

  Case read_case(const std::string &path,
                 const std::vector<std::string> &overrides,
                 const Vocabulary &vocabulary,
                 const Communicator &communicator)
  {
    const auto from_file = [&](Reader &reader) { reader.read_case(path, overrides); };
    return case_of(from_file, vocabulary, communicator);
  }

  Case read_case(const std::vector<std::string> &entries,
                 const Vocabulary &vocabulary,
                 const Communicator &communicator)
  {
    return case_of([&](Reader &reader) { reader.read_entries(entries); }, vocabulary, communicator);
  }
} // namespace tercet::internal
