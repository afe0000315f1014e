#include <tercet/base/characters.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/names.h>

#include <algorithm>
#include <string_view>

namespace tercet::internal
{
  std::optional<BoundaryKind> find_boundary_kind(const std::string &name)
  {
    for (std::size_t i = 0; i < boundary_kinds.size(); ++i)
      if (const std::string kind = boundary_kinds[i].name;
          same_name(name, kind) && name.size() == kind.size())
        return static_cast<BoundaryKind>(i);
    return std::nullopt;
  }

  std::optional<int> find_coordinate(const std::string &name)
  {
    const std::size_t input = std::string_view("xyzt").find(name);
    return name.size() == 1 && input != std::string::npos ? std::optional<int>(input)
                                                          : std::nullopt;
  }

  bool is_name(const std::string &text)
  {
    return !text.empty() && !is_digit(text.front()) &&
           std::all_of(
             text.begin(), text.end(), [](const char c) { return is_letter(c) || is_digit(c); });
  }
} // namespace tercet::internal
