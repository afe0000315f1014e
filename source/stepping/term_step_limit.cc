#include <tercet/base/text.h>
#include <tercet/problem/step_method.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/term_step_limit.h>

#include <algorithm>

namespace tercet::internal
{
  TermStepLimit::TermStepLimit(const SolverParts &problem)
    : problem(problem)
  {
    const Term *source = problem.physics.terms.case_source;
    needs_scales = source != nullptr && source->limits_steps;
  }

  void TermStepLimit::shorten(const StepStart &start, StepLength &step)
  {
    const Terms &terms = problem.physics.terms;
    if (!terms.any(&Term::limits_steps))
      return;

    const Timings::Scope scope(problem.timings, Timings::kernel);
    const double horizon = start.stop - start.time;
    TermRates own = {start.scales};
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      {
        BlockStage stage;
        stage.widths = start.widths.of_block(b);
        stage.place = start.widths.place(b, start.time);
        stage.state = start.state[b].view();
        stage.dt = std::min(step.by_waves, horizon);
        for (const auto &term : terms)
          for_each_box_of(
            &Band::gas, problem.solid, b, problem.mesh.cells(), [&](const Box &cells) {
              term->raise_rates(stage, cells, own);
            });
      }
    std::array<double, 2> rates = {own.diffusion, own.stiffness};
    problem.mesh.communicator().max(rates.data(), rates.size());
    const auto [diffusion, stiffness] = rates;

    // Diffusion adds to the waves' rate, while stiffness limits the step on its own.
    step.shorten(longest_step(problem, start.wave_rate + diffusion),
                 diffusion > start.wave_rate ? StepCause::diffusion : StepCause::waves);
    const double stiff = longest_stiff_step(problem) / stiffness;
    if (stiff < std::min(step.allowed, horizon) && note.empty())
      note =
        problem.mesh.communicator().first_text(own.stiffness == stiffness ? *own.stiff_key : "") +
        " is stiff: at t = " + to_text(start.time) + " it acts within a time of " +
        to_text(1. / stiffness, 3) + ",\nand so shortens the step to " + to_text(stiff, 3) + ".";
    step.shorten(stiff, StepCause::source);
  }
} // namespace tercet::internal
