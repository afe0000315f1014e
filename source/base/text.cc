#include <tercet/base/text.h>

#include <charconv>
#include <cmath>

namespace tercet::internal
{
  std::string axis_name(const int direction)
  {
    return {static_cast<char>('x' + direction)};
  }

  std::string to_text(const double value, const int digits)
  {
    std::array<char, 40> text{};
    const auto end =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::general, digits);
    return {text.data(), end.ptr};
  }

  std::string amount_text(const double value)
  {
    return value >= 999.5 && value < 1e9 ? to_text(std::round(value), 10) : to_text(value, 3);
  }

  std::string to_exact_text(const double value)
  {
    std::array<char, 40> text{};
    return {text.data(), std::to_chars(text.begin(), text.end(), value).ptr};
  }

  std::string position_text(const std::array<double, 3> &position, const int dimension)
  {
    std::vector<std::string> coordinates(dimension);
    for (int d = 0; d < dimension; ++d)
      coordinates[d] = axis_name(d) + " = " + to_text(position[d]);
    return join(coordinates, ", ");
  }

  std::string caught_text()
  {
    try
      {
        throw;
      }
    catch (const std::exception &error)
      {
        return error.what();
      }
    catch (...)
      {
        return "Something was thrown that is no std::exception.";
      }
  }

  std::string bytes_text(double bytes)
  {
    const std::array<const char *, 7> units = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    std::size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit)
      bytes /= 1000.;
    return to_text(bytes, 3) + " " + units[unit];
  }

  std::string join(const std::vector<std::string> &words, const std::string &separator)
  {
    std::string text;
    for (std::size_t i = 0; i < words.size(); ++i)
      text += (i == 0 ? "" : separator) + words[i];
    return text;
  }

  std::uint64_t text_hash(const std::string &text)
  {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const char c : text)
      hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
    return hash;
  }

  std::string alternatives(std::vector<std::string> words)
  {
    if (words.size() < 2)
      return join(words, "");
    const std::string last = words.back();
    words.pop_back();
    return join(words, ", ") + " or " + last;
  }
} // namespace tercet::internal
