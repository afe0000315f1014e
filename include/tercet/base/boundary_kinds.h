#pragma once

#include <tercet/base/settings.h>

#include <array>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// What a kind of side does.
  struct BoundaryTraits
  {
    const char *name;
    /// Whether its ghost cells start as the mirror image of the cells inside.
    bool mirrors;
    /// Whether it lets nothing through.
    bool is_tight;
    bool reads_boundary_state;
  };

  /// In the order of BoundaryKind.
  inline constexpr std::array boundary_kinds = {BoundaryTraits{"periodic", false, false, false},
                                                BoundaryTraits{"outflow", false, false, false},
                                                BoundaryTraits{"wall", true, true, false},
                                                BoundaryTraits{"prescribed", false, false, true},
                                                BoundaryTraits{"inlet", true, false, true},
                                                BoundaryTraits{"outlet", true, false, true},
                                                BoundaryTraits{"noslip", true, true, false}};

  inline const BoundaryTraits &traits(const BoundaryKind kind)
  {
    return boundary_kinds[static_cast<int>(kind)];
  }

  /// Whether the equation has to supply the kind's ghost cells.
  inline bool needs_rule(const BoundaryKind kind)
  {
    return traits(kind).mirrors && kind != BoundaryKind::wall;
  }

  inline std::vector<std::string> boundary_kind_names()
  {
    std::vector<std::string> names;
    names.reserve(boundary_kinds.size());
    for (const BoundaryTraits &kind : boundary_kinds)
      names.emplace_back(kind.name);
    return names;
  }
} // namespace tercet::internal
