#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>

#include <algorithm>
#include <map>

namespace tercet::internal
{
  namespace
  {
    /// Lets a key of another equation be read, and refuses it unless that leaves its default.
    Key as_foreign(Key key, const CaseDraft &draft)
    {
      key.applies = [] { return false; };
      key.kept = Key::Kept::no;
      key.joint_rule = {};
      key.rules = {[&draft, is_set = key.is_set]() -> std::string {
        if (!draft.problems.is_sound("Equation/Name") || !is_set())
          return "";
        return " is set, but has no meaning for " + draft.settings.equation.name + ".\nRemove it.";
      }};
      return key;
    }

    /// Each equation once, in the case's dimension if it has that.
    std::vector<const EquationInfo *> one_of_each(const CaseDraft &draft)
    {
      std::vector<const EquationInfo *> equations;
      for (const std::string &name : equation_names(draft.vocabulary))
        {
          equations.push_back(nullptr);
          for (const EquationInfo &equation : draft.vocabulary.equations)
            if (equation.name == name &&
                (equations.back() == nullptr || equation.dimension == draft.settings.dimension))
              equations.back() = &equation;
        }
      return equations;
    }

    /// The versions of one key that several equations may declare.
    struct Versions
    {
      std::vector<Key> keys;
      std::vector<std::string> owners;

      Key merged(const CaseDraft &draft) const
      {
        const auto own = std::find(owners.begin(), owners.end(), draft.settings.equation.name);
        Key key = own != owners.end() ? keys[own - owners.begin()] : as_foreign(keys[0], draft);

        std::map<std::string, std::vector<std::string>> meanings;
        for (std::size_t i = 0; i < keys.size(); ++i)
          {
            meanings[keys[i].meaning].push_back(owners[i]);
            if (own == owners.end() && keys[i].preset != key.preset)
              key.preset = "";
          }
        key.meaning.clear();
        for (const auto &[meaning, users] : meanings)
          key.meaning +=
            (key.meaning.empty() ? "For " : " For ") + alternatives(users) + ": " + meaning;
        return key;
      }
    };
  } // namespace

  void declare_equation_keys(KeyList &keys)
  {
    std::vector<std::string> names;
    std::map<std::string, Versions> versions;
    for (const EquationInfo *equation : one_of_each(keys.draft))
      {
        KeyList own(keys.draft);
        if (equation->declare_keys)
          equation->declare_keys(own);
        for (const Key &key : own.keys)
          {
            if (versions.count(key.name) == 0)
              names.push_back(key.name);
            versions[key.name].keys.push_back(key);
            versions[key.name].owners.push_back(equation->name);
          }
      }
    for (const std::string &name : names)
      keys.keys.push_back(versions[name].merged(keys.draft));

    keys.keys.front().checked_by([&draft = keys.draft, names] {
      for (const auto &constant : draft.settings.equation.constants)
        if (const std::string key = "Equation/" + constant.first; !contains(names, key))
          draft.problems.report(key, " is not a key.\nRemove it from the constants.");
    });

    keys.add_laws("Source",
                  keys.settings.source,
                  "The rate at which this conserved variable is added: a formula of the primitive "
                  "variables, position and time.");
  }
} // namespace tercet::internal
