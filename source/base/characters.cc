#include <tercet/base/characters.h>

#include <algorithm>
#include <array>

namespace tercet::internal
{
  namespace
  {
    constexpr char32_t invalid = 0xFFFD;
    constexpr char32_t byte_order_mark = 0xFEFF;
    constexpr char32_t no_break_space = 0xA0;

    bool is_scalar_value(const char32_t c)
    {
      return c < 0xD800 || (c > 0xDFFF && c <= 0x10FFFF);
    }

    bool is_invisible(const char32_t c)
    {
      return c == byte_order_mark || (c >= 0x200B && c <= 0x200F) || c == 0x2060;
    }

    bool is_space(const char32_t c)
    {
      return c == ' ' || (c >= '\t' && c <= '\r') || c == no_break_space ||
             (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000;
    }

    /// Removes the first character from `text`, or one byte if that starts none.
    char32_t take_utf8(std::string_view &text)
    {
      const auto lead = static_cast<unsigned char>(text.front());
      text.remove_prefix(1);
      if (lead < 0x80)
        return lead;
      const std::size_t n_more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
      if (lead < 0xC0 || lead > 0xF4 || text.size() < n_more)
        return invalid;

      char32_t c = lead & (0x3F >> n_more);
      for (const char byte : text.substr(0, n_more))
        {
          if ((byte & 0xC0) != 0x80)
            return invalid;
          c = c << 6 | (byte & 0x3F);
        }
      constexpr std::array<char32_t, 4> smallest = {0, 0x80, 0x800, 0x10000};
      if (c < smallest[n_more] || !is_scalar_value(c))
        return invalid;
      text.remove_prefix(n_more);
      return c;
    }

    void append_utf8(std::string &text, const char32_t c)
    {
      constexpr std::array<char32_t, 4> lead = {0, 0xC0, 0xE0, 0xF0};
      const int n_more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
      text += static_cast<char>(lead[n_more] | c >> 6 * n_more);
      for (int i = n_more - 1; i >= 0; --i)
        text += static_cast<char>(0x80 | (c >> 6 * i & 0x3F));
    }

    struct Encoding
    {
      std::size_t unit_bytes = 1;
      bool big_endian = false;
    };

    /// Removes one code unit from `bytes`.
    char32_t take_unit(std::string_view &bytes, const Encoding &encoding)
    {
      const std::size_t n = std::min(encoding.unit_bytes, bytes.size());
      char32_t unit = 0;
      for (std::size_t i = 0; i < n; ++i)
        unit = unit << 8 | static_cast<unsigned char>(bytes[encoding.big_endian ? i : n - 1 - i]);
      bytes.remove_prefix(n);
      return n == encoding.unit_bytes ? unit : invalid;
    }

    /// A case file starts with a byte-order mark or an ASCII character, and either gives away a
    /// wide encoding.
    Encoding detect(const std::string_view bytes)
    {
      for (const Encoding &encoding : {Encoding{4, false}, {4, true}, {2, false}, {2, true}})
        {
          std::string_view start = bytes;
          const char32_t first = take_unit(start, encoding);
          if (first == byte_order_mark || (first > 0 && first < 0x80))
            return encoding;
        }
      return {};
    }

    char32_t take(std::string_view &bytes, const Encoding &encoding)
    {
      if (encoding.unit_bytes == 1)
        {
          // Of the bytes that are not UTF-8, only this one means the same in all Windows and
          // ISO code pages.
          const bool is_legacy_space = bytes.front() == '\xA0';
          const char32_t c = take_utf8(bytes);
          return is_legacy_space ? no_break_space : c;
        }

      char32_t c = take_unit(bytes, encoding);
      std::string_view rest = bytes;
      const char32_t next = take_unit(rest, encoding);
      if (encoding.unit_bytes == 2 && (c & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00)
        {
          c = 0x10000 + ((c & 0x3FF) << 10 | (next & 0x3FF));
          bytes = rest;
        }
      return is_scalar_value(c) ? c : invalid;
    }

    /// The keyboard's form of a character, or null if it needs none.
    const char *keyboard_form(const char32_t c)
    {
      if (is_space(c))
        return " ";
      if (is_invisible(c))
        return "";
      if ((c >= U'\u2010' && c <= U'\u2014') || c == U'−')
        return "-";
      constexpr std::array<std::pair<char32_t, const char *>, 5> signs = {
        {{U'⋅', "*"}, {U'≤', "<="}, {U'≥', ">="}, {U'≠', "!="}, {U'π', "pi"}}};
      for (const auto &[sign, form] : signs)
        if (c == sign)
          return form;
      return nullptr;
    }
  } // namespace

  std::string decode(std::string_view bytes)
  {
    const Encoding encoding = detect(bytes);
    std::string text;
    for (char32_t previous = 0; !bytes.empty();)
      {
        const char32_t c = take(bytes, encoding);
        const bool is_dos_end_of_file = c == 0x1A && bytes.empty();
        const bool is_opening_mark = c == byte_order_mark && text.empty();
        if (!(c == '\n' && previous == '\r') && !is_dos_end_of_file && !is_opening_mark)
          append_utf8(text, c == '\r' ? U'\n' : c);
        previous = c;
      }
    return text;
  }

  bool is_text(std::string_view line)
  {
    while (!line.empty())
      if (const char32_t c = take_utf8(line); c == invalid || c == 0x7F || (c < ' ' && c != '\t'))
        return false;
    return true;
  }

  std::string plain(std::string_view text)
  {
    std::string result;
    while (!text.empty())
      {
        const char32_t c = take_utf8(text);
        if (const char *form = keyboard_form(c))
          result += form;
        else
          append_utf8(result, c);
      }
    return result;
  }

  std::string trim(std::string_view text)
  {
    const char *begin = nullptr;
    const char *end = nullptr;
    while (!text.empty())
      {
        const char *start = text.data();
        if (const char32_t c = take_utf8(text); !is_space(c) && !is_invisible(c))
          {
            begin = begin == nullptr ? start : begin;
            end = text.data();
          }
      }
    return {begin, end};
  }
} // namespace tercet::internal
