#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/case_file/key_index.h>
#include <tercet/keys/key.h>

#include <algorithm>

namespace tercet::internal
{
  KeyIndex::KeyIndex(std::vector<std::string> all_keys)
    : keys(std::move(all_keys))
  {
    for (const std::string &key : keys)
      if (!section_of(key).empty() && !match(section_of(key), section_names))
        section_names.push_back(section_of(key));
  }

  std::vector<std::string> KeyIndex::leaves(const std::optional<std::string> &section) const
  {
    std::vector<std::string> names;
    for (const std::string &key : keys)
      if (!section || same_name(*section, section_of(key)))
        names.push_back(leaf_of(key));
    return names;
  }

  bool KeyIndex::has_variables(const std::string &section) const
  {
    return contains(leaves(section), any_variable);
  }

  std::vector<std::string> KeyIndex::keys_named(const std::string &leaf) const
  {
    std::vector<std::string> found;
    std::copy_if(keys.begin(), keys.end(), std::back_inserter(found), [&](const std::string &key) {
      return same_name(leaf_of(key), leaf);
    });
    return found;
  }

  std::optional<std::string> KeyIndex::find(const std::string &typed) const
  {
    const auto leaf = match(leaf_of(typed), leaves(section_of(typed)));
    const auto section = match(section_of(typed), section_names);
    return leaf && section ? *section + "/" + *leaf : leaf;
  }

  std::vector<std::string> KeyIndex::guesses(const std::string &typed) const
  {
    const std::string leaf = leaf_of(typed);
    const std::string section = nearest(section_of(typed), section_names).value_or("");
    if (const auto key = find(section + "/" + leaf))
      return {*key};
    std::vector<std::string> found = keys_named(leaf);
    if (const auto neighbour = nearest(leaf, leaves(section));
        neighbour && (found.empty() || same_name(*neighbour, leaf + "s")))
      found.insert(found.begin(), section.empty() ? *neighbour : section + "/" + *neighbour);
    if (!found.empty())
      return found;
    if (const auto anywhere = nearest(leaf, leaves(std::nullopt)))
      return keys_named(*anywhere);
    return {};
  }

  std::string KeyIndex::advice(const std::string &typed) const
  {
    const std::vector<std::string> guessed = guesses(typed);
    std::vector<std::string> neighbours = leaves(section_of(typed));
    if (contains(neighbours, any_variable))
      {
        // Another subsection's variable is no likely meaning.
        neighbours.erase(std::find(neighbours.begin(), neighbours.end(), any_variable));
        if (guessed.empty() || has_variables(section_of(guessed.front())))
          return choice_advice(leaf_of(typed), neighbours);
      }
    if (guessed.empty())
      return neighbours.empty() ? choice_advice(section_of(typed), section_names)
                                : "The keys here are " + join(neighbours, ", ") + ".";

    std::vector<std::string> places(guessed.size());
    std::transform(guessed.begin(), guessed.end(), places.begin(), section_of);
    std::string question = "Did you mean " + alternatives(guessed) + "?";
    if (same_name(places.front(), section_of(typed)))
      return question;
    return question + " It belongs " +
           (places.front().empty() ? "outside all subsections; is an 'end' missing?"
                                   : "in subsection " + alternatives(places) + ".");
  }
} // namespace tercet::internal
