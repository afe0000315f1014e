#pragma once

#include <tercet/formulas/library.h>

#include <functional>
#include <memory>
#include <string>

namespace tercet::internal
{
  /// What the names in a formula mean. Both functions throw as parse_formula() does.
  struct Dictionary
  {
    std::shared_ptr<Graph> graph;
    std::function<Formula(const std::string &name)> value;
    std::function<Function(const std::string &name)> function;
  };

  /// Checks a formula's text, and works out its constant parts. This refuses what could be misread,
  /// such as `0,5`, `x = 3` and `0 < x < 1`, with an InputError that goes on from the text:
  /// "has ...".
  Formula parse_formula(const std::string &text, const Dictionary &dictionary);
} // namespace tercet::internal
