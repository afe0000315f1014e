#pragma once

#include <tercet/formulas/scope.h>

namespace tercet::internal
{
  /// A key's text, read as one type or another. Each reading throws an InputError, whose message
  /// goes on from the text: "has ...".
  struct Value
  {
    /// A key whose default depends on the case replaces this by the value that it uses.
    std::string text;

    const Scope &scope;

    /// Whether the text is `word`, however it is spelled.
    bool is(const std::string &word) const;

    /// The spelling that the text has among `choices`; if none, the text, for validate() to refuse.
    std::string spelled_as(const std::vector<std::string> &choices) const;

    /// The index of the text among `choices`.
    int choice(const std::vector<std::string> &choices) const;

    bool flag() const;
    double number() const;
    int count() const;
    long long long_count() const;
    std::uint64_t unsigned_count() const;

    /// A list of any length.
    std::vector<double> numbers() const;

    /// The texts of a list's entries, each of which `check` accepts.
    using Check = Formula (Scope::*)(const std::string &) const;
    std::vector<std::string> entries(Check check) const;

    /// A list with one entry for each direction.
    std::vector<std::string> entries(int dimension, Check check) const;
    Point point(int dimension) const;
    std::array<int, 3> counts(int dimension) const;

    /// The words between commas, semicolons and spaces.
    std::vector<std::string> words() const;
  };
} // namespace tercet::internal
