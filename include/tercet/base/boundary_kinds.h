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
                                                BoundaryTraits{"noslip", true, true, false},
                                                BoundaryTraits{"reservoir", true, false, true}};

  inline const BoundaryTraits &traits(const BoundaryKind kind)
  {
    return boundary_kinds[static_cast<int>(kind)];
  }

  /// Whether the equation has to supply the kind's ghost cells.
  inline bool needs_rule(const BoundaryKind kind)
  {
    return traits(kind).mirrors && kind != BoundaryKind::wall;
  }

  /// Whether it is an inlet, an outlet or a reservoir, which hold values on the side itself.
  inline bool holds_values(const BoundaryKind kind)
  {
    return traits(kind).mirrors && !traits(kind).is_tight;
  }

  inline bool suits_water(const BoundaryKind kind)
  {
    return kind != BoundaryKind::noslip && kind != BoundaryKind::reservoir;
  }

  /// Whether the density and the pressure that it is given are those of a gas at rest.
  inline bool is_vessel(const BoundaryKind kind)
  {
    return kind == BoundaryKind::outlet || kind == BoundaryKind::reservoir;
  }

  /// The velocity that such a side is given is averaged times this, which loses none of its bits.
  /// In full, it would shorten the step, and heat the mean over a face on which it varies.
  inline constexpr double vessel_velocity_scale = 0x1p-100;

  /// +1 or -1: the direction, along its axis, in which a side looks out of the domain.
  inline double outward_sign(const int side)
  {
    return side % 2 == 0 ? -1. : 1.;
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
