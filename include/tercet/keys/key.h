#pragma once

#include <tercet/base/problems.h>
#include <tercet/base/vocabulary.h>
#include <tercet/keys/value.h>

#include <array>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// A case while it is read, checked or recorded. Keys are bound to one.
  struct CaseDraft
  {
    CaseDraft(const Vocabulary &vocabulary, Settings given)
      : vocabulary(vocabulary)
      , settings(std::move(given))
      , equation(find_equation(settings, vocabulary))
    {}
    CaseDraft(const CaseDraft &) = delete;

    const Vocabulary &vocabulary;
    Settings settings;
    Problems problems{settings};
    /// Empty until the dimension, the equation and its variables are known.
    std::optional<EquationInfo> equation;

    // The rest serves only while a case file is read.
    Scope scope;
    std::map<std::string, std::string> texts;
    /// The formula of each key like "Initial state/rho" that is set.
    std::map<std::string, Formula> variables;
    /// Makes a path that a key names absolute, and returns the file's bytes: at most so many, for
    /// `what` it is.
    std::function<const std::string &(
      const std::string &key, std::string &path, std::size_t most_bytes, const char *what)>
      load;
    /// expanded_path(), in the root rank's environment.
    std::function<std::string(const std::string &path)> expand;
    /// Makes a path that a key names absolute.
    std::function<std::string(const std::string &key, const std::string &path)> find;
  };

  /// All that there is to a key: how it is read, described, checked and kept by checkpoints.
  /// Rules hold for settings from a case file and from C++ alike.
  struct Key
  {
    /// Puts a value into the draft, or throws as Value does.
    using Reader = std::function<void(Value &)>;
    using Text = std::function<std::string()>;

    /// Keys are read turn by turn, and within a turn in the order of declaration.
    enum Turn
    {
      /// Decides which further keys there are.
      opening,
      /// Adds names that definitions can use.
      naming,
      defining,
      /// Adds names that other keys can choose among.
      deriving,
      ordinary
    };

    /// "End time" or "Mesh/Cells". The leaf `any_variable` stands for keys that a case names.
    std::string name;
    /// The default, which may be empty. A required key has none.
    std::optional<std::string> preset;
    std::string meaning;
    /// Is not called for an empty value.
    Reader read;

    Turn turn = ordinary;
    /// Whether the case uses the key, given those before it. Empty for always.
    std::function<bool()> applies = {};
    /// Whether the text is a name to keep letter for letter, and no formula or word.
    bool is_verbatim = false;

    /// These three come with a plain member. The last tells whether it has left its default.
    std::function<double()> number = {};
    Text text = {};
    std::function<bool()> is_set = {};

    /// Each gives the rest of a message that starts with the key, or nothing.
    std::vector<Text> rules = {};
    /// Runs after all keys' rules, and reports on whichever keys it concerns.
    std::function<void()> joint_rule = {};

    enum class Kept
    {
      no,
      adjustable,
      fixed
    } kept = Kept::no;
    /// What a checkpoint that lacks a fixed key had.
    std::string text_if_absent = "none";

    Key &read_as(Turn when);
    Key &only_if(std::function<bool()> condition);
    Key &set_if(std::function<bool()> condition);
    Key &verbatim();

    Key &rule(Text objection);
    Key &within(const std::function<bool(double)> &is_allowed, const std::string &advice);
    Key &not_negative();
    Key &checked_by(std::function<void()> check);

    /// Old checkpoints hold these texts, so their form never changes. Empty for the member's own.
    Key &fixed_by_checkpoints(Text form = {}, std::string if_absent = "none");
    Key &noted_by_checkpoints(Text form = {});
  };

  inline constexpr std::nullopt_t required = std::nullopt;
  inline constexpr const char *any_variable = "NAME";

  class KeyList
  {
  public:
    explicit KeyList(CaseDraft &draft)
      : draft(draft)
      , settings(draft.settings)
      , problems(draft.problems)
    {}

    using Preset = std::optional<std::string>;
    Key &add(std::string name, Preset preset, std::string meaning, Key::Reader read);

    /// For a member of the settings that is a double, an int, a long long or a bool.
    template <typename Member>
    Key &add(std::string name, Member &member, Preset preset, std::string meaning);

    /// For a formula of the state.
    Key &add_law(const std::string &name, LawFunction &member, Preset preset, std::string meaning);

    /// A key of `section` for each conserved variable, which checkpoints fix.
    void add_laws(const std::string &section,
                  std::map<std::string, LawFunction> &member,
                  const std::string &meaning);

    /// For a vector whose entries are constants, or else formulas.
    Key &add_vector(const std::string &name,
                    Point &constants,
                    std::array<FieldFunction, 3> &formulas,
                    Preset preset,
                    std::string meaning);

    CaseDraft &draft;
    Settings &settings;
    Problems &problems;
    std::deque<Key> keys;
  };

  /// A reader that stores one of Value's readings in `target`.
  template <typename Target, typename Result>
  Key::Reader into(Target &target, Result (Value::*reading)() const)
  {
    return [&target, reading](const Value &value) { target = (value.*reading)(); };
  }

  /// A reader that does nothing for `word`, such as "auto".
  Key::Reader unless(const std::string &word, const Key::Reader &read);
} // namespace tercet::internal
