#pragma once

#include <string>
#include <string_view>

// From the bytes that editors save and the symbols that people paste, to plain text.
namespace tercet::internal
{
  /// Turns a file in UTF-8, UTF-16 or UTF-32 into UTF-8 whose lines end in '\n'. What is no text
  /// in that encoding becomes a mark that is_text() rejects, and so does no harm in a comment.
  std::string decode(std::string_view bytes);

  /// Whether `line` is valid UTF-8, with no control character other than the tab.
  bool is_text(std::string_view line);

  /// Replaces typographic spaces, dashes and mathematical signs by what a keyboard has.
  std::string plain(std::string_view text);

  /// Removes every kind of space from both ends.
  std::string trim(std::string_view text);

  inline bool is_digit(const char c)
  {
    return c >= '0' && c <= '9';
  }

  /// Whether a name can start with `c`.
  inline bool is_letter(const char c)
  {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  }
} // namespace tercet::internal
