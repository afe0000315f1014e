#include <tercet/base/characters.h>
#include <tercet/base/errors.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/formulas/tokens.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>

namespace tercet::internal
{
  namespace
  {
    bool has_digit_at(const std::string_view text, const std::size_t i)
    {
      return i < text.size() && is_digit(text[i]);
    }

    /// Unlike std::from_chars, std::strtod takes subnormal numbers in every library. It wants the
    /// decimal sign of whatever locale a user's program has set.
    double value_of(std::string number, const std::string &as_typed)
    {
      if (const std::size_t point = number.find('.'); point != std::string::npos)
        number.replace(point, 1, std::localeconv()->decimal_point);
      char *end = nullptr;
      errno = 0;
      const double value = std::strtod(number.c_str(), &end);
      if (*end != '\0')
        throw InputError("has the malformed number " + excerpt(as_typed) +
                         ".\nWrite numbers like 1000, 0.25 or 1e-3.");
      if (errno == ERANGE && (value == 0. || std::isinf(value)))
        throw InputError("has the number " + excerpt(as_typed) +
                         ", which double precision cannot hold.\nStay between 1e-308 and 1e308.");
      return value;
    }

    /// Each of these removes a token from the front of `rest`.
    Token take_number(std::string_view &rest)
    {
      std::size_t length = std::min(rest.find_first_not_of("0123456789."), rest.size());
      std::string number(rest.substr(0, length));
      if (rest.find_first_of("eEdD") == length) // Fortran writes d for a double's exponent.
        {
          const bool is_signed = rest.find_first_of("+-", length) == length + 1;
          std::size_t end = length + (is_signed ? 2 : 1);
          if (has_digit_at(rest, end))
            {
              while (has_digit_at(rest, end))
                ++end;
              number += 'e' + std::string(rest.substr(length + 1, end - length - 1));
              length = end;
            }
        }

      Token token{Token::Type::number, std::string(rest.substr(0, length))};
      token.value = value_of(number, token.text);
      rest.remove_prefix(length);
      return token;
    }

    Token take_name(std::string_view &rest)
    {
      std::size_t length = 1;
      while (length < rest.size() && (is_letter(rest[length]) || is_digit(rest[length])))
        ++length;
      Token token{Token::Type::name, std::string(rest.substr(0, length))};
      rest.remove_prefix(length);
      return token;
    }

    [[noreturn]] void refuse_sign(const std::string_view rest)
    {
      if (rest.front() == '=')
        throw InputError("has a single =.\nWrite == to compare, or <= or >=; and end each "
                         "definition with a semicolon.");
      std::size_t length = 1;
      while (length < rest.size() && (rest[length] & 0xC0) == 0x80)
        ++length;
      throw InputError("has the unknown sign " + std::string(rest.substr(0, length)) +
                       "\nUse + - * / ^, < <= > >= == !=, && ||, and round brackets.");
    }

    Token take_sign(std::string_view &rest)
    {
      constexpr std::array<std::string_view, 22> signs = {
        "**", "×", "<=", ">=", "==", "!=", "&&", "||", "&", "|", "+",
        "-",  "*", "/",  "^",  "<",  ">",  "?",  ":",  "(", ")", ","};
      for (const std::string_view sign : signs)
        if (rest.substr(0, sign.size()) == sign)
          {
            rest.remove_prefix(sign.size());
            return {Token::Type::sign, std::string(sign == "**" ? "^" : sign == "×" ? "*" : sign)};
          }
      refuse_sign(rest);
    }
  } // namespace

  std::vector<Token> tokenize(const std::string &formula)
  {
    if (formula.size() > limits::formula_length)
      throw InputError("is longer than the limit of " + std::to_string(limits::formula_length) +
                       " characters for a formula.\nMove parts of it to Definitions.");

    std::vector<Token> tokens;
    for (std::string_view rest = formula; !rest.empty();)
      {
        const std::size_t at = formula.size() - rest.size();
        if (rest.front() == ' ')
          rest.remove_prefix(1);
        else if (is_digit(rest.front()) || rest.front() == '.')
          tokens.push_back(take_number(rest));
        else if (is_letter(rest.front()))
          tokens.push_back(take_name(rest));
        else
          {
            tokens.push_back(take_sign(rest));
            tokens.back().may_be_decimal_comma = formula[at] == ',' && at > 0 &&
                                                 is_digit(formula[at - 1]) &&
                                                 has_digit_at(formula, at + 1);
          }
      }
    tokens.emplace_back();
    return tokens;
  }
} // namespace tercet::internal
