#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/problem/step_method.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/term_step_limit.h>

#include <algorithm>

namespace tercet::internal
{
  void raise_term_rates(const Problem &problem,
                        const int b,
                        const BlockStage &stage,
                        const bool of_source,
                        TermRates &rates)
  {
    const Terms &terms = problem.physics.terms;
    for (const auto &term : terms)
      if ((term.get() == terms.case_source) == of_source)
        for_each_box_of(&Band::gas, problem.solid, b, problem.mesh.cells(), [&](const Box &cells) {
          term->raise_rates(stage, cells, rates);
        });
  }

  TermStepLimit::TermStepLimit(const SolverParts &problem)
    : problem(problem)
  {
    const Term *source = problem.physics.terms.case_source;
    needs_scales = source != nullptr && source->limits_steps;
  }

  TermRates
  TermStepLimit::find_rates(const StepStart &start, const bool of_source, const double dt) const
  {
    TermRates own = {start.scales};
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      {
        BlockStage stage;
        stage.widths = start.widths.of_block(b);
        stage.place = start.widths.place(b, start.time);
        stage.state = start.state[b].view();
        stage.dt = dt;
        raise_term_rates(problem, b, stage, of_source, own);
      }
    return own;
  }

  void TermStepLimit::shorten(const StepStart &start, StepLength &step)
  {
    step.transport_rate = start.wave_rate;
    if (!problem.physics.terms.any(&Term::limits_steps))
      return;

    // Diffusion adds to the waves' rate, while stiffness limits the step on its own.
    const Timings::Scope scope(problem.timings, Timings::kernel);
    if (has_diffusion(problem.settings))
      {
        const double diffusion =
          problem.mesh.communicator().max(find_rates(start, false, 0.).diffusion);
        step.transport_rate += diffusion;
        step.shorten(longest_step(problem, step.transport_rate),
                     diffusion > start.wave_rate ? StepCause::diffusion : StepCause::waves);
      }
    if (needs_scales)
      shorten_for_source(start, step);
  }

  void TermStepLimit::shorten_for_source(const StepStart &start, StepLength &step)
  {
    const double dt = std::min(step.allowed, start.stop - start.time);
    source_rates = find_rates(start, true, dt);
    std::array<double, 2> rates = {source_rates.stiffness,
                                   source_rates.switching_key != nullptr ? 1. : 0.};
    problem.mesh.communicator().max(rates.data(), rates.size());
    step.by_stiffness = longest_stiff_step(problem) / rates[0];

    // A much shorter step may stop before the switch. Its stages will tell.
    constexpr double much_shorter = 0.5;
    const SourceTreatment treatment = problem.settings.scheme.sources;
    if (treatment == SourceTreatment::implicit)
      step.longest_explicit = 0.;
    else if (treatment == SourceTreatment::automatic)
      step.longest_explicit =
        std::min(step.by_stiffness, rates[1] > 0. ? much_shorter * dt : HUGE_VAL);
    else
      {
        if (step.by_stiffness < dt && note.empty())
          note = describe_quick_source(problem, source_rates, start.time, dt) +
                 ",\nand so shortens the step to " + to_text(step.by_stiffness, 3) + ".";
        step.shorten(step.by_stiffness, StepCause::source);
        return;
      }

    // The first stage takes the fluxes of the state as it is. An initial state that a quick source
    // changes at once would act for all of that stage, so the steps grow from a short one instead.
    constexpr double first_share = 1e-4;
    constexpr double growth = 3.;
    if ((rates[1] > 0. || step.by_stiffness < dt) &&
        (start.time > 0. ? growth * start.time < dt : is_out_of_balance(start, dt)))
      step.shorten(std::max(first_share * dt, growth * start.time), StepCause::source);
  }

  bool TermStepLimit::is_out_of_balance(const StepStart &start, const double dt) const
  {
    // What the source adds in its own time, or in the step, as a share of a variable's scale.
    constexpr double least_change = 0.05;
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    const double span = std::min(dt, 1. / mesh.communicator().max(source_rates.stiffness));
    CellArray sources(mesh.cells(), n);
    bool found = false;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      for_each_box_of(&Band::gas, problem.solid, b, mesh.cells(), [&](const Box &cells) {
        fill_cells(0., cells, n, sources.view());
        problem.physics.terms.case_source->add_point_sources(
          start.state[b].view(), cells, start.widths.place(b, start.time), sources.view());
        for_each_index(cells, [&](const Index &cell) {
          for (int c = 0; c < n; ++c)
            found =
              found || span * std::abs(sources.view()(cell, c)) > least_change * start.scales[c];
        });
      });
    return mesh.communicator().any(found);
  }

  std::string describe_quick_source(const Problem &problem,
                                    const TermRates &own,
                                    const double time,
                                    const double dt)
  {
    const Communicator &communicator = problem.mesh.communicator();
    const std::string at = "at t = " + to_text(time) + " it ";
    if (dt * communicator.max(own.stiffness) <= longest_stiff_step(problem))
      return communicator.first_text(own.switching_key != nullptr
                                       ? *own.switching_key + " is stiff: " + at +
                                           "changes abruptly within a step"
                                       : "");
    return communicator.text_of_greatest(
      own.stiffness,
      own.stiff_key == nullptr ? ""
                               : *own.stiff_key +
                                   (own.oscillates ? " is quick: " + at + "turns the state"
                                                   : " is stiff: " + at + "acts") +
                                   " within a time of " + to_text(1. / own.stiffness, 3));
  }
} // namespace tercet::internal
