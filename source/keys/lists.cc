#include <tercet/base/characters.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/keys/lists.h>

#include <sstream>

namespace tercet::internal
{
  void read_entries(const Value &value,
                    const std::size_t limit,
                    const std::function<void(const std::string &)> &read)
  {
    std::vector<std::string> entries;
    std::istringstream list(value.text);
    for (std::string entry; std::getline(list, entry, ';');)
      if (!trim(entry).empty())
        entries.push_back(trim(entry));
    if (entries.size() > limit)
      throw InputError("has " + std::to_string(entries.size()) + " entries, above the limit of " +
                       std::to_string(limit) + ".\nUse fewer.");
    for (const std::string &entry : entries)
      try
        {
          read(entry);
        }
      catch (const BrokenDefinition &)
        {
          throw;
        }
      catch (const InputError &error)
        {
          throw InputError(entries.size() == 1
                             ? error.what()
                             : "lists '" + excerpt(entry) + "', which " + error.what());
        }
  }

  void
  read_named_formulas(const Value &value,
                      const std::function<void(const std::string &, const std::string &)> &read)
  {
    read_entries(value, limits::measurements, [&](const std::string &entry) {
      const std::size_t equals = entry.find('=');
      if (equals == std::string::npos)
        throw InputError("has no name.\nWrite name = formula, with a semicolon before the next.");
      read(trim(entry.substr(0, equals)), entry.substr(equals + 1));
    });
  }
} // namespace tercet::internal
