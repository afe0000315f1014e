#include <tercet/problem/step_method.h>
#include <tercet/stepping/inflow_step_limit.h>
#include <tercet/stepping/retry_rules.h>
#include <tercet/stepping/term_step_limit.h>

#include <algorithm>
#include <array>

namespace tercet::internal
{
  namespace
  {
    /// How far each rate may exceed the one that the step was planned for. The margins keep a step
    /// that is just at its limit from being retried. At the default CFL number, diffusion keeps
    /// values within their neighbours' range up to 1.25.
    constexpr double most_stiffness_excess = 2.;
    constexpr double most_diffusion_excess = 1.25;
    constexpr double most_source_speedup = 1.5;

    /// In one retry. A stage that was far too long may have made up the coefficients of the next.
    constexpr double most_shortening = 16.;

    struct RetryRule
    {
      StepCause cause;
      bool is_broken;
      double next_try;
    };
  } // namespace

  bool must_retry(const Problem &problem,
                  const StageRates &rates,
                  const double wave_rate,
                  const double dt,
                  StepLength &step)
  {
    const double courant = courant_number(problem);
    const double substep = substeps(problem).front().length * dt;
    const double half = 0.5 * dt;
    const double with_diffusion = wave_rate + rates.terms.diffusion;
    const bool has_turned_stiff =
      dt * rates.terms.stiffness > most_stiffness_excess * longest_stiff_step(problem);
    if (problem.settings.scheme.sources == SourceTreatment::automatic &&
        (has_turned_stiff || rates.has_switched))
      {
        step.longest_explicit =
          std::min(rates.has_switched ? 0. : longest_stiff_step(problem) / rates.terms.stiffness,
                   step.longest_explicit);
        return true;
      }

    const std::array<RetryRule, 5> rules = {
      {// A prescribed state has sped up.
       {StepCause::speed_up, substep * rates.sides > most_inflow_speedup * courant, half},
       {StepCause::speed_up, has_turned_stiff, half},
       // The faces have faster waves than any cell.
       {StepCause::speed_up,
        dt * rates.terms.at_faces > most_inflow_speedup * most_cells_crossed(problem),
        half},
       // A source or a slope has stirred up waves where there were none.
       {StepCause::speed_up,
        (!problem.settings.source.empty() || problem.physics.info.has_bed) &&
          dt * rates.cells > most_source_speedup * courant,
        half},
       // The faces have far larger coefficients than the cells.
       {StepCause::diffusion,
        dt * with_diffusion > most_diffusion_excess * courant,
        std::max(courant / with_diffusion, dt / most_shortening)}}};

    for (const RetryRule &rule : rules)
      if (rule.is_broken)
        {
          step.shorten(rule.next_try, rule.cause);
          return true;
        }
    return false;
  }
} // namespace tercet::internal
