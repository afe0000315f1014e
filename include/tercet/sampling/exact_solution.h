#pragma once

#include <tercet/problem/problem.h>

namespace tercet::internal
{
  /// The subsection that holds the exact solution's formulas.
  const char *exact_solution_section(const Settings &settings);

  /// The exact solution that the settings ask for, which may be none. Throws an InputError if it
  /// is a Riemann problem's, but the initial state is not two constant states.
  StateFunction make_exact_solution(const Problem &problem);

  /// The exact solution as the case gives it, or null if it gives none.
  const StateFunction *stated_solution(const Settings &settings);
} // namespace tercet::internal
