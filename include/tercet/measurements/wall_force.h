#pragma once

#include <tercet/solid/solid.h>

#include <vector>

namespace tercet::internal
{
  /// The integral of the pressure over the solid's wetted surface, directed into it. It is the
  /// pressure that the scheme uses, and so the momentum that the gas loses. The cut blocks of
  /// `state` have their ghost cells filled. Collective, with the same bits on any ranks.
  std::vector<double> wall_force(const Solid &solid, const Field &state);
} // namespace tercet::internal
