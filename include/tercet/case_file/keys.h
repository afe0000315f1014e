#pragma once

#include <tercet/base/problems.h>
#include <tercet/base/vocabulary.h>
#include <tercet/case_file/entries.h>
#include <tercet/case_file/value.h>

namespace tercet::internal
{
  /// A case while it is being read.
  struct CaseDraft
  {
    explicit CaseDraft(const Vocabulary &vocabulary)
      : vocabulary(vocabulary)
    {}

    const Vocabulary &vocabulary;
    Settings settings;
    Problems problems{settings};
    Entries entries;
    Scope scope;

    /// Null until the dimension and the equation are known.
    const EquationInfo *equation = nullptr;

    /// The formula of each key like "Initial state/rho" that is set.
    std::map<std::string, Formula> variables;
  };

  /// All that there is to a key of the case file, but for validate()'s rules about its value.
  struct Key
  {
    /// Puts a value into the draft, or throws as Value does.
    using Reader = std::function<void(Value &)>;

    /// "End time" or "Mesh/Cells".
    std::string name;

    /// The default, which may be empty. A required key has none.
    std::optional<std::string> preset;

    std::string meaning;

    /// Is not called for an empty value.
    Reader read;

    /// Whether the case uses the key, given those before it. Empty for always.
    std::function<bool()> applies = {};

    /// Whether the text is a name to keep letter for letter, and no formula or word.
    bool is_verbatim = false;
  };

  inline constexpr std::nullopt_t required = std::nullopt;

  /// Every key, in the order of reading, with readers that fill `draft`.
  std::vector<Key> declare_keys(CaseDraft &draft);

  /// The parts of declare_keys() about mesh and refinement, and about output and checkpoints.
  std::vector<Key> declare_mesh_keys(CaseDraft &draft);
  std::vector<Key> declare_output_keys(CaseDraft &draft);

  /// The groups' keys, one after the other.
  std::vector<Key> chain(std::initializer_list<std::vector<Key>> groups);

  /// A reader that stores one of Value's readings in `target`.
  template <typename Target, typename Result>
  Key::Reader into(Target &target, Result (Value::*reading)() const)
  {
    return [&target, reading](const Value &value) { target = (value.*reading)(); };
  }

  /// A reader that does nothing for `word`, such as "auto".
  inline Key::Reader unless(const std::string &word, const Key::Reader &read)
  {
    return [word, read](Value &value) {
      if (!value.is(word))
        read(value);
    };
  }
} // namespace tercet::internal
