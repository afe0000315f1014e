#pragma once

#include <string>
#include <vector>

namespace tercet::internal
{
  struct Token
  {
    enum class Type
    {
      number,
      name,
      sign,
      end
    };

    Type type = Type::end;

    /// As typed; for a sign (an operator, a bracket or a comma), in its plainest spelling.
    std::string text;

    double value = 0.;

    /// Whether this is a comma with a digit on either side.
    bool may_be_decimal_comma = false;
  };

  /// Splits a formula into tokens, the last of type `end`. Throws an InputError whose message
  /// goes on from the formula's text, as all errors about a value do: "has ...".
  std::vector<Token> tokenize(const std::string &formula);
} // namespace tercet::internal
