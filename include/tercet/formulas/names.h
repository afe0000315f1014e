#pragma once

#include <tercet/base/boundary_kinds.h>

#include <optional>
#include <string>

namespace tercet::internal
{
  /// Whether this is made of letters, digits and _, and starts with no digit.
  bool is_name(const std::string &text);

  std::optional<BoundaryKind> find_boundary_kind(const std::string &name);

  /// The input's number, for x, y, z or t.
  std::optional<int> find_coordinate(const std::string &name);
} // namespace tercet::internal
