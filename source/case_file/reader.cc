#include <tercet/base/characters.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/case_file/files.h>
#include <tercet/case_file/property_tree.h>
#include <tercet/case_file/reader.h>

#include <algorithm>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    std::vector<std::string> names_of(const std::deque<Key> &keys)
    {
      std::vector<std::string> names(keys.size());
      std::transform(keys.begin(), keys.end(), names.begin(), std::mem_fn(&Key::name));
      return names;
    }

    std::string key_in(const std::string &section, const Statement &statement)
    {
      return section.empty() ? statement.name : section + "/" + statement.name;
    }
  } // namespace

  Reader::Reader(const std::deque<Key> &keys, CaseDraft &draft, FileCache &files)
    : index(names_of(keys))
    , draft(draft)
    , files(files)
  {
    for (const Key &key : keys)
      draft.texts[key.name] = key.preset.value_or("");
  }

  void Reader::read_case(const std::string &path, const std::vector<std::string> &overrides)
  {
    const std::filesystem::path name = std::filesystem::path(path).filename();
    folder = std::filesystem::path(path).parent_path();
    draft.settings.name = name.stem();
    draft.settings.origins[""] = name;
    read({name, "", ""});
    if (!has_statements)
      throw InputError(path + " is empty, or holds only comments.\nStart from a case in prm/, or "
                              "from the output of --print-parameters.");

    for (const std::string &option : overrides)
      read_override(option);
  }

  void Reader::read_entries(const std::vector<std::string> &entries)
  {
    const std::string origin = "ParameterHandler";
    draft.settings.name = "case";
    draft.settings.origins[""] = origin;
    for (const std::string &entry : entries)
      {
        const std::size_t equals = entry.find('=');
        const Statement statement = parse_entry(entry.substr(0, equals), entry.substr(equals + 1));
        if (!statement.error.empty())
          draft.problems.add(origin + ": " + statement.error);

        // A handler does not tell a default from a value that was set.
        const auto preset = draft.texts.find(statement.name);
        if (statement.value != (preset != draft.texts.end() ? preset->second : ""))
          set(statement, origin, "");
      }
  }

  void Reader::read_override(const std::string &option)
  {
    const std::string origin = "--set";
    const Statement statement = parse_override(option);
    if (!statement.error.empty())
      draft.problems.add(origin + ": " + statement.error);
    if (const auto key = set(statement, origin, ""))
      folders.erase(*key);
  }

  const std::string &Reader::load(const std::string &key,
                                  std::string &path,
                                  const std::size_t most_bytes,
                                  const char *what) const
  {
    const std::filesystem::path base = folders.count(key) > 0 ? folders.at(key) : "";
    const File &file = files.read(base / files.expanded(base, path), most_bytes, what);
    path = file.identity;
    return file.bytes;
  }

  std::string Reader::find(const std::string &key, const std::string &path) const
  {
    const std::filesystem::path base = folders.count(key) > 0 ? folders.at(key) : "";
    return std::filesystem::absolute(base / files.expanded(base, path));
  }

  void Reader::read(Source source)
  {
    const File &file = files.read(folder / source.name, bytes_left, "a case with its includes");
    if (contains(identities, file.identity))
      throw InputError(source.name.string() + " includes itself.\nRemove this include.");
    bytes_left -= file.bytes.size();

    identities.push_back(file.identity);
    if (std::string text = decode(file.bytes); is_property_tree(text))
      for (const Statement &statement : read_property_tree(text, source.section, index))
        {
          is_whole &= statement.type != Statement::Type::unreadable;
          follow(statement, source);
        }
    else
      {
        StatementReader reader(std::move(text));
        for (Statement statement; !draft.problems.is_full() && reader.read(statement);)
          follow(statement, source);
      }
    identities.pop_back();

    if (!source.section_origin.empty())
      draft.problems.add(source.section_origin + ": subsection " + excerpt(source.section) +
                         " has no end.\nAdd 'end' after its last key.");
  }

  void Reader::follow(const Statement &statement, Source &source)
  {
    has_statements = true;
    const std::string origin = source.name.string() + ":" + std::to_string(statement.line);
    if (!statement.error.empty())
      draft.problems.add(origin + ": " + statement.error);

    if (statement.type == Statement::Type::subsection)
      open_section(statement, origin, source);
    else if (statement.type == Statement::Type::end)
      close_section(statement, origin, source);
    else if (statement.type == Statement::Type::include && statement.error.empty())
      include(statement, origin, source);
    else if (statement.type == Statement::Type::set &&
             !is_vacant(key_in(source.section, statement), statement.value))
      if (const auto key = set(statement, origin, source.section))
        {
          folders[*key] = (folder / source.name).parent_path();
          if (const auto [earlier, is_new] = source.lines.emplace(*key, statement.line); !is_new)
            draft.problems.add(origin + ": " + *key + " is set twice, here and at " +
                               source.name.string() + ":" + std::to_string(earlier->second) +
                               ".\nRemove one of the two lines.");
        }
  }

  void Reader::open_section(const Statement &statement, const std::string &origin, Source &source)
  {
    const auto section = match(statement.name, index.sections());
    const std::string start = origin + ": subsection " + excerpt(statement.name);
    if (!source.section.empty())
      draft.problems.add(start + " starts inside subsection " + excerpt(source.section) +
                         ", but subsections do not nest.\nAdd the missing 'end' before it.");
    else if (!section && statement.error.empty())
      draft.problems.add(start + " is not known.\n" +
                         choice_advice(statement.name, index.sections()));
    source.section = section.value_or(excerpt(statement.name));
    source.section_origin = origin;
  }

  void Reader::close_section(const Statement &statement, const std::string &origin, Source &source)
  {
    if (source.section_origin.empty())
      draft.problems.add(origin + ": this end closes no subsection.\nRemove it, or add the "
                                  "'subsection' line that it belongs to.");
    else if (!statement.name.empty() && !same_name(statement.name, source.section) &&
             !same_name(statement.name, "subsection"))
      draft.problems.add(origin + ": end is followed by '" + excerpt(statement.name) +
                         "'.\nPut 'end' on a line of its own.");
    source.section = source.outer_section;
    source.section_origin.clear();
  }

  void Reader::include(const Statement &statement, const std::string &origin, const Source &source)
  try
    {
      if (statement.name.empty())
        throw InputError("include names no file.\nWrite 'include other.prm'.");
      if (identities.size() > limits::include_depth || ++n_includes > limits::included_files)
        throw InputError("this include exceeds the limit of " +
                         std::to_string(limits::included_files) + " files, " +
                         std::to_string(limits::include_depth) + " deep.\nMerge some of them.");
      const std::filesystem::path base = source.name.parent_path();
      read({base / files.expanded(folder / base, statement.name), source.section, source.section});
    }
  catch (const InputError &error)
    {
      draft.problems.add(origin + ": " + error.what());
      is_whole = false;
    }

  bool Reader::is_vacant(const std::string &key, const std::string &value) const
  {
    const std::vector<EquationInfo> &equations = draft.vocabulary.equations;
    return value.empty() && !index.find(key) && index.has_variables(section_of(key)) &&
           std::any_of(equations.begin(), equations.end(), [&](const EquationInfo &equation) {
             return contains(equation.conserved, leaf_of(key));
           });
  }

  bool Reader::replace_definition(const Statement &statement, const std::string &origin)
  {
    const std::string name = trim(leaf_of(statement.name));
    const std::string start = origin + ": Definitions/" + excerpt(name);
    std::vector<std::string> definitions;
    std::vector<std::string> names;
    std::istringstream list(plain(draft.texts.at("Definitions")));
    for (std::string definition; std::getline(list, definition, ';');)
      if (!trim(definition).empty())
        {
          definitions.push_back(trim(definition));
          names.push_back(trim(definition.substr(0, definition.find('='))));
        }

    const auto place = std::find(names.begin(), names.end(), name);
    if (statement.value.empty() || statement.value.find(';') != std::string::npos)
      draft.problems.add(start + " needs exactly one formula.\nGive one without a semicolon, or "
                                 "set all of Definitions.");
    else if (place != names.end())
      {
        definitions[place - names.begin()] = name + " = " + statement.value;
        draft.texts["Definitions"] = join(definitions, "; ");
        std::string &origins = draft.settings.origins["Definitions"];
        if (origins.find(origin) == std::string::npos)
          origins += " and " + origin;
        return true;
      }
    else if (is_whole)
      draft.problems.add(
        start + " is not defined, so it cannot be replaced.\n" +
        (names.empty() ? "Add 'set Definitions = " + excerpt(name) + " = ...' to the case first."
                       : choice_advice(name, names)));
    return false;
  }

  std::optional<std::string>
  Reader::set(const Statement &statement, const std::string &origin, const std::string &section)
  {
    const std::string typed = key_in(section, statement);
    if (section.empty() && same_name(section_of(typed), "Definitions") && statement.error.empty())
      return replace_definition(statement, origin) ? std::optional("Definitions/" + leaf_of(typed))
                                                   : std::nullopt;

    auto key = index.find(typed);
    if (key && statement.error.empty())
      {
        draft.texts[*key] = statement.value;
        draft.settings.origins[*key] = origin;
        if (section_of(*key) == "Background state")
          draft.settings.origins.emplace(section_of(*key), origin);
        return key;
      }

    // An unknown subsection has been reported already.
    // So has whatever keeps the variables from being known.
    const bool may_be_variable = !draft.equation && index.has_variables(section_of(typed));
    if (statement.error.empty() && !may_be_variable &&
        (section.empty() || match(section, index.sections())))
      draft.problems.add(origin + ": " + excerpt(typed) + " is not a key.\n" + index.advice(typed));
    for (const std::string &meant : index.guesses(typed))
      draft.problems.mute(meant);
    return std::nullopt;
  }
} // namespace tercet::internal
