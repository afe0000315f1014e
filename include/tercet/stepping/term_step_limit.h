#pragma once

#include <tercet/stepping/step_limit.h>

namespace tercet::internal
{
  /// The longest step, in units of the time in which a source changes the state. It keeps the error
  /// to about 2e-4 for each factor of e.
  inline double longest_stiff_step(const Problem &problem)
  {
    return 0.2 * problem.settings.scheme.cfl;
  }

  /// For diffusion and stiff sources.
  class TermStepLimit : public StepLimit
  {
  public:
    explicit TermStepLimit(const SolverParts &problem);

    void shorten(const StepStart &start, StepLength &step) override;

  private:
    SolverParts problem;
  };
} // namespace tercet::internal
