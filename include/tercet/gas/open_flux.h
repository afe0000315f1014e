#pragma once

#include <tercet/gas/primitive_state.h>
#include <tercet/scheme/side_rule.h>

namespace tercet::internal
{
  /// Of the angle between a side's normal and the gas that enters from rest. No gas can enter
  /// along the side, so such a direction gives way to the normal.
  double cosine_of_entry(BoundaryKind kind, const PrimitiveState &given, int side);

  /// See SideRule::open_flux().
  void find_open_flux(const Gas &gas,
                      const SideRule::Opening &opening,
                      const PrimitiveState &inner,
                      const PrimitiveState &given,
                      double *flux,
                      std::ptrdiff_t flux_stride);
} // namespace tercet::internal
