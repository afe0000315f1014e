#pragma once

#include <tercet/base/frame.h>
#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// The solver's present state as writers see it. Valid until the solver changes.
  Frame frame_of(Solver &solver);
} // namespace tercet::internal
