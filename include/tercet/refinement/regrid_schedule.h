#pragma once

#include <tercet/problem/problem.h>
#include <tercet/problem/progress.h>

// When the mesh is renewed. It follows from the mesh and the progress, which a checkpoint holds.
namespace tercet::internal
{
  /// The steps between regrids while some block has the finest level.
  int regrid_interval(const Problem &problem);

  /// `dt` is the longest that the next step may be.
  bool regrid_is_due(const Problem &problem, const Progress &progress, double dt);

  /// The next regrid is sure to come within this many steps of the present length.
  double steps_to_look_ahead(const Problem &problem);
} // namespace tercet::internal
