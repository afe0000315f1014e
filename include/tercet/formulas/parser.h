#pragma once

#include <tercet/formulas/formula.h>

#include <functional>

namespace tercet::internal
{
  /// Checks a formula's text, and works out its constant parts. This refuses what muParser would
  /// misread in silence, such as `0,5`, `x = 3` and `0 < x < 1`. `resolve` gives the meaning of a
  /// name that is no function. Both throw an InputError that goes on from the text: "has ...".
  Formula parse_formula(const std::string &text,
                        const std::function<Formula(const std::string &name)> &resolve);

  /// The function that `name` calls, whatever its letter case.
  std::optional<std::string> find_function(const std::string &name);
} // namespace tercet::internal
