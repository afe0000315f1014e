#include <tercet/base/characters.h>
#include <tercet/base/spelling.h>
#include <tercet/base/validation.h>
#include <tercet/case_file/case_file.h>
#include <tercet/case_file/reader.h>
#include <tercet/case_file/states.h>

namespace tercet::internal
{
  namespace
  {
    bool is_used(const Key &key, const CaseDraft &draft)
    {
      return !key.applies || key.applies() ||
             draft.entries.get(key.name) != key.preset.value_or("");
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
      const std::string text = draft.entries.get(key.name);
      Value value{key.is_verbatim ? text : trim(plain(text)), draft.scope};
      try
        {
          if (!value.text.empty())
            key.read(value);
          else if (key.preset != "")
            report_empty(key, draft.problems);
          draft.entries.set(key.name, value.text);
        }
      catch (const InputError &error)
        {
          const bool is_known = dynamic_cast<const BrokenDefinition *>(&error) != nullptr &&
                                !draft.problems.is_sound("Definitions");
          if (!is_known)
            draft.problems.report(key.name, " = " + excerpt(value.text) + " " + error.what());
          draft.problems.mute(key.name);
        }
    }

    void read_values(const std::vector<Key> &keys, CaseDraft &draft)
    {
      for (const Key &key : keys)
        {
          if (draft.problems.is_sound(key.name) && is_used(key, draft))
            read_value(key, draft);
          if (draft.settings.dimension < 1 || draft.settings.dimension > 3)
            return; // The first key, without which no other can be read.
        }
      assemble_states(draft);
      if (!draft.problems.is_sound("Boundaries/All"))
        draft.problems.mute("Boundaries");
    }

    std::string print_used_values(const std::vector<Key> &keys, const CaseDraft &draft)
    {
      Entries used;
      for (const Key &key : keys)
        if (const std::string text = draft.entries.get(key.name);
            is_used(key, draft) && !text.empty())
          used.declare(key.name, quote(text), "");
      return used.print(false);
    }
  } // namespace

  Case read_case(const std::string &path,
                 const std::vector<std::string> &overrides,
                 const Vocabulary &vocabulary,
                 const Communicator &communicator)
  {
    CaseDraft draft(vocabulary);
    const std::vector<Key> keys = declare_keys(draft);
    for (const Key &key : keys)
      draft.entries.declare(key.name, key.preset.value_or(""), key.meaning);

    Reader reader(keys, draft, communicator);
    reader.read_case_file(path);
    for (const std::string &option : overrides)
      reader.read_override(option);
    if (reader.has_all_files() && !draft.problems.is_full())
      {
        read_values(keys, draft);
        check_settings(draft.settings, vocabulary, draft.problems);
      }
    draft.problems.throw_if_any();
    return {draft.settings, print_used_values(keys, draft)};
  }
} // namespace tercet::internal
