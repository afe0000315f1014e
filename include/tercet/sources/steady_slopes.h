#pragma once

#include <tercet/formula_law/law.h>

namespace tercet::internal
{
  /// Where a system's source jumps in space, its steady states have a kink, which a limiter would
  /// round off. Adds the term that keeps it, if the case's source may jump on planes of the mesh.
  /// At a slant, the slope along one axis does not follow from the source.
  void add_steady_slopes(const Settings &settings, const FormulaLaw &law, Physics &physics);
} // namespace tercet::internal
