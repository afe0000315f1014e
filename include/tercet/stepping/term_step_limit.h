#pragma once

#include <tercet/stepping/step_limit.h>

namespace tercet::internal
{
  /// The longest explicit step, in units of the time in which a source changes the state. It keeps
  /// the error to about 2e-4 for each factor of e.
  inline double longest_stiff_step(const Problem &problem)
  {
    return 0.2 * problem.settings.scheme.cfl;
  }

  /// "Source/u is stiff: at t = 0 it acts within a time of 0.001", from this rank's rates.
  /// Collective.
  std::string
  describe_quick_source(const Problem &problem, const TermRates &own, double time, double dt);

  /// Takes in those of block b's gas: of the case's source, or of the other terms.
  void
  raise_term_rates(const Problem &, int b, const BlockStage &, bool of_source, TermRates &rates);

  /// For diffusion and stiff sources.
  class TermStepLimit : public StepLimit
  {
  public:
    explicit TermStepLimit(const SolverParts &problem);

    void shorten(const StepStart &start, StepLength &step) override;

    /// What this rank has found of the source at the last step's start.
    TermRates source_rates;

  private:
    /// This rank's, of the case's source or of the other terms.
    TermRates find_rates(const StepStart &start, bool of_source, double dt) const;
    void shorten_for_source(const StepStart &start, StepLength &step);
    bool is_out_of_balance(const StepStart &start, double dt) const;

    SolverParts problem;
  };
} // namespace tercet::internal
