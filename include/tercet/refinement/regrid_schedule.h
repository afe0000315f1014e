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

  /// A number of steps, of the present length, that the next regrid is sure to come within.
  double steps_to_foresee(const Problem &problem);
} // namespace tercet::internal
