#pragma once

#include <tercet/base/cell_array.h>

namespace tercet::internal
{
  /// A box around those of `cells` whose stencils hold any other state than that of `sample`, which
  /// is one of them. It is empty if there are none, and all of `cells` if `sample` is among them.
  ///
  /// A stencil reaches three cells along each axis, and `diagonal_reach` along the diagonals.
  /// Nothing else is read, since the ghost cells at a block's corners are not all filled.
  Box nonuniform_box(const ConstView &state,
                     int n_components,
                     int dimension,
                     int diagonal_reach,
                     const Box &cells,
                     const Index &sample);
} // namespace tercet::internal
