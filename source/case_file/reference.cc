#include <tercet/case_file/case_file.h>
#include <tercet/case_file/entries.h>
#include <tercet/keys/declarations.h>

namespace tercet::internal
{
  namespace
  {
    std::string row_of_key(const Key &key)
    {
      const std::string preset = !key.preset           ? "required"
                                 : key.preset->empty() ? "empty"
                                                       : "`" + *key.preset + "`";
      return "| `" + leaf_of(key.name) + "` | " + preset + " | " + key.meaning + " |\n";
    }
  } // namespace

  std::string documented_defaults(const Vocabulary &vocabulary)
  {
    CaseDraft draft(vocabulary, Settings());
    std::vector<HandlerEntry> entries;
    for (const Key &key : declare_keys(draft))
      entries.push_back(documented_entry(key));
    return print_entries(entries, true);
  }

  std::string key_reference(const Vocabulary &vocabulary)
  {
    CaseDraft draft(vocabulary, Settings());
    std::vector<std::string> sections;
    std::map<std::string, std::string> rows;
    for (const Key &key : declare_keys(draft))
      {
        const std::string section = section_of(key.name);
        if (rows.count(section) == 0)
          sections.push_back(section);
        rows[section] += row_of_key(key);
      }

    std::string page = "# Keys\n\n"
                       "Every key of a [case file](case-file.md). This page is generated from the "
                       "declarations in\nthe source; `tercet --print-parameters` prints "
                       "the same as a case file.\n";
    for (const std::string &section : sections)
      page += "\n## " + (section.empty() ? "Outside all subsections" : section) +
              "\n\n| Key | Default | Meaning |\n|---|---|---|\n" + rows[section];
    return page;
  }
} // namespace tercet::internal
