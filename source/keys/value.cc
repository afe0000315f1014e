#include <tercet/base/characters.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/value.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

namespace tercet::internal
{
  namespace
  {
    /// Splits at each of the `separators` that stands outside all brackets.
    std::vector<std::string> split(const std::string &text, const std::string_view separators)
    {
      std::vector<std::string> parts(1);
      int depth = 0;
      for (const char c : text)
        {
          depth += c == '(' ? 1 : c == ')' ? -1 : 0;
          if (depth != 0 || separators.find(c) == std::string::npos)
            parts.back() += c;
          else if (c != ' ' || !parts.back().empty())
            parts.emplace_back();
        }
      return parts;
    }

    std::vector<std::string>
    checked(const std::vector<std::string> &texts, const Scope &scope, const Value::Check check)
    {
      std::vector<std::string> values;
      for (const std::string &text : texts)
        try
          {
            (scope.*check)(text);
            values.push_back(trim(text));
          }
        catch (const BrokenDefinition &)
          {
            throw;
          }
        catch (const InputError &error)
          {
            const std::string entry = "has an entry " + std::to_string(values.size() + 1);
            if (trim(text).empty())
              throw InputError(entry + " that is empty.\nFill it in, or remove its separator.");
            throw InputError(texts.size() == 1 ? error.what() : entry + " that " + error.what());
          }
      return values;
    }

    long long whole(const double value, const long long largest)
    {
      if (std::abs(value) > static_cast<double>(largest))
        throw InputError("is beyond the limit of " + std::to_string(largest) +
                         " for this count.\nUse a smaller one.");
      if (value != std::floor(value))
        throw InputError("gives " + to_exact_text(value) + ", which is not a whole number.\nUse " +
                         to_text(std::floor(value), 17) + " or " + to_text(std::ceil(value), 17) +
                         ".");
      return static_cast<long long>(value);
    }

    /// Turns "64x64" and "64 × 64" into lists, and leaves formulas alone.
    std::string without_crosses(const std::string &text)
    {
      std::string list = text;
      const std::string cross = "×";
      if (list.find_first_not_of("0123456789 xX" + cross) != std::string::npos)
        return text;
      for (std::size_t at = 0; (at = list.find(cross, at)) != std::string::npos;)
        list.replace(at, cross.size(), ", ");
      std::replace_if(
        list.begin(), list.end(), [](const char c) { return c == 'x' || c == 'X'; }, ',');
      return list;
    }

    bool has_comma_in_digits(const std::string &text)
    {
      for (std::size_t i = 1; i + 1 < text.size(); ++i)
        if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1]))
          return true;
      return false;
    }
  } // namespace

  bool Value::is(const std::string &word) const
  {
    return same_name(text, word);
  }

  std::string Value::spelled_as(const std::vector<std::string> &choices) const
  {
    return match(text, choices).value_or(text);
  }

  int Value::choice(const std::vector<std::string> &choices) const
  {
    const auto chosen = std::find(choices.begin(), choices.end(), spelled_as(choices));
    if (chosen == choices.end())
      throw InputError("is not a valid choice.\n" + choice_advice(text, choices));
    return static_cast<int>(chosen - choices.begin());
  }

  bool Value::flag() const
  {
    if (is("yes") || is("on") || text == "1")
      return true;
    if (is("no") || is("off") || text == "0")
      return false;
    return choice({"true", "false"}) == 0;
  }

  double Value::number() const
  {
    return scope.constant(text);
  }

  int Value::count() const
  {
    return static_cast<int>(whole(number(), std::numeric_limits<int>::max()));
  }

  long long Value::long_count() const
  {
    return whole(number(), (1LL << std::numeric_limits<double>::digits) - 1);
  }

  std::uint64_t Value::unsigned_count() const
  {
    // Plain digits keep all 64 bits, which a formula's double cannot.
    std::uint64_t exact = 0;
    const char *last = text.data() + text.size();
    if (const auto [end, error] = std::from_chars(text.data(), last, exact);
        end == last && error == std::errc())
      return exact;
    const long long value = long_count();
    if (value < 0)
      throw InputError("is negative.\nUse a whole number of 0 or more.");
    return value;
  }

  std::vector<std::string> Value::entries(const Check check) const
  {
    const std::vector<std::string> parts =
      split(text, text.find(';') == std::string::npos ? "," : ";");
    if (parts.size() > 1)
      return checked(parts, scope, check);

    try
      {
        return checked(split(text, " "), scope, check);
      }
    catch (const InputError &) // The spaces are within one formula, as in "1 - 1/3".
      {
        return checked(parts, scope, check);
      }
  }

  std::vector<double> Value::numbers() const
  {
    std::vector<double> values;
    for (const std::string &entry : entries(&Scope::fixed))
      values.push_back(scope.constant(entry));
    return values;
  }

  std::vector<std::string> Value::entries(const int dimension, const Check check) const
  {
    std::vector<std::string> list = entries(check);
    const auto n = static_cast<int>(list.size());
    if (n == dimension)
      return list;

    list.resize(dimension, std::string(list.back()));
    throw InputError(
      "has " + std::to_string(n) + (n == 1 ? " entry" : " entries") +
      ", but Dimension = " + std::to_string(dimension) + ".\nGive one for each direction, as in " +
      excerpt(join(list, ", ")) + "." +
      (n > dimension && has_comma_in_digits(text) ? " Write a decimal comma as a point." : ""));
  }

  Point Value::point(const int dimension) const
  {
    const std::vector<std::string> list = entries(dimension, &Scope::fixed);
    Point result = {};
    for (int d = 0; d < dimension; ++d)
      result[d] = scope.constant(list[d]);
    return result;
  }

  std::array<int, 3> Value::counts(const int dimension) const
  {
    const Point values = Value{without_crosses(text), scope}.point(dimension);
    std::array<int, 3> result = {};
    for (int d = 0; d < dimension; ++d)
      result[d] = static_cast<int>(whole(values[d], std::numeric_limits<int>::max()));
    return result;
  }

  std::vector<std::string> Value::words() const
  {
    std::vector<std::string> parts = split(text, ",; ");
    parts.erase(std::remove(parts.begin(), parts.end(), ""), parts.end());
    return parts;
  }
} // namespace tercet::internal
