#pragma once

#include <tercet/base/box.h>
#include <tercet/base/settings.h>

namespace tercet::internal
{
  /// The cells of a block along each axis: as the settings say, or else chosen from them alone,
  /// so that the mesh does not depend on the rank count.
  Index block_size(const Settings &settings);

  /// The cells along each axis that suit refinement best.
  int refined_block_size(int dimension);

  /// The layers of ghost cells across a block's sides.
  int ghost_layers(const Settings &settings);

  /// The blocks of the base level along each axis.
  Index base_blocks(const Settings &settings);
} // namespace tercet::internal
