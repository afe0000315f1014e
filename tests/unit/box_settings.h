#pragma once

#include <tercet/base/settings.h>

namespace tercet::internal
{
  /// A periodic unit box, without its initial state.
  inline Settings box_settings(const std::string &equation, const int dimension, const int cells)
  {
    Settings settings;
    settings.dimension = dimension;
    settings.end_time = 1.;
    settings.equation.name = equation;
    for (int d = 0; d < dimension; ++d)
      {
        settings.mesh.axes[d].upper = 1.;
        settings.mesh.axes[d].cells = cells;
        settings.boundaries[2 * d].kind = settings.boundaries[2 * d + 1].kind =
          BoundaryKind::periodic;
      }
    return settings;
  }
} // namespace tercet::internal
