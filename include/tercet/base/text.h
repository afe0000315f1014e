#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// "x", "y" or "z".
  std::string axis_name(int direction);

  /// A number for a message, with at most `digits` significant digits.
  std::string to_text(double value, int digits = 6);

  /// A time, rate or count: three significant digits, but a whole number from 1000 to 10⁹.
  std::string amount_text(double value);

  /// The shortest text that reads back as exactly `value`.
  std::string to_exact_text(double value);

  /// "x = 0.5, y = 0.25".
  std::string position_text(const std::array<double, 3> &position, int dimension);

  /// In a catch block: the message of what was caught, whatever its type.
  std::string caught_text();

  /// "12.3 MB".
  std::string bytes_text(double bytes);

  std::string join(const std::vector<std::string> &words, const std::string &separator);

  /// FNV-1a, which is the same on every platform.
  std::uint64_t text_hash(const std::string &text);

  template <typename Names>
  bool contains(const Names &names, const std::string &name)
  {
    return std::find(names.begin(), names.end(), name) != names.end();
  }

  /// "a, b or c".
  std::string alternatives(std::vector<std::string> words);
} // namespace tercet::internal
