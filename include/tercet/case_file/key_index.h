#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Finds keys and subsections by the names that people type for them.
  class KeyIndex
  {
  public:
    explicit KeyIndex(std::vector<std::string> keys);

    const std::vector<std::string> &sections() const { return section_names; }

    /// `typed` is a whole key, like "mesh/cells".
    std::optional<std::string> find(const std::string &typed) const;

    /// The keys that an unknown one may stand for: the same name in other subsections, or else
    /// the nearest name.
    std::vector<std::string> guesses(const std::string &typed) const;

    /// Whether a subsection has a key for each variable of the case.
    bool has_variables(const std::string &section) const;

    /// The way out of an unknown key.
    std::string advice(const std::string &typed) const;

  private:
    std::vector<std::string> keys;
    std::vector<std::string> section_names;

    /// The names within a subsection as typed, or within all.
    std::vector<std::string> leaves(const std::optional<std::string> &section) const;

    std::vector<std::string> keys_named(const std::string &leaf) const;
  };
} // namespace tercet::internal
