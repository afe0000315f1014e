#pragma once

#include <tercet/scheme/physics.h>

namespace tercet::internal
{
  /// The second half of the order-fix: from fluxes at the faces' centres to face averages. Both
  /// arrays have rows of one length.
  void average_fluxes(const Physics &physics,
                      ConstView centre_fluxes,
                      const Box &faces,
                      int direction,
                      const BlockWidths &widths,
                      View averages);
} // namespace tercet::internal
