#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/stepping/time_stepper.h>

// The members of TimeStepper that explain a failure or a short step.
namespace tercet::internal
{
  namespace
  {
    std::string cannot_go_on(const double time)
    {
      return "The run cannot go on at t = " + to_text(time, 10) + ": ";
    }
  } // namespace

  void TimeStepper::fail_at_fault(const double time) const
  {
    const std::string fault = problem.mesh.communicator().first_text(problem.physics.faults.first);
    if (!fault.empty())
      throw LawError(cannot_go_on(time) + fault);
  }

  void TimeStepper::fail_inadmissible(const Field &state, const double time) const
  {
    fail_at_fault(time);
    const BlockMesh &mesh = problem.mesh;
    std::string message;
    if (hopeless)
      {
        const auto &[b, cell] = *hopeless;
        message = cannot_go_on(time) + "the cell at " +
                  position_text(mesh.centre_of(b, cell), mesh.dimension()) +
                  " turns non-finite or inadmissible (" + problem.physics.admissibility_rule +
                  "), even at first order and with the step halved " +
                  std::to_string(most_halvings()) + " times.\nBefore the step it held " +
                  state_text(problem.physics.info.conserved, state[b].view(), cell) + ".";
      }
    message = mesh.communicator().first_text(message);
    throw RunError(message.empty()
                     ? cannot_go_on(time) +
                         "the source takes a cell to the edge of what is admissible (" +
                         problem.physics.admissibility_rule + ")."
                     : message);
  }

  void TimeStepper::fail_vanishing(const StageOperator &stage_operator,
                                   const Field &state,
                                   const double time,
                                   const double dt) const
  {
    // The search for the fastest waves also meets a speed that is not finite.
    problem.physics.faults.is_searching = true;
    const std::string waves = describe_fastest_waves(
      problem, state, time, stage_operator.ghosts.boundaries.prescribed.rate());
    fail_at_fault(time);
    throw RunError(cannot_go_on(time) + "the time step has vanished (dt = " + to_text(dt, 3) +
                   ").\n" + (cause_of_short_steps().empty() ? waves : cause_of_short_steps()));
  }

  std::string TimeStepper::explain_last_step(const StageOperator &stage_operator,
                                             const Field &state,
                                             const double time) const
  {
    const BlockMesh &mesh = problem.mesh;
    switch (length.cause)
      {
        case StepCause::diffusion:
        case StepCause::source:
          return describe_fastest_term(problem,
                                       state,
                                       stage_operator.widths,
                                       time,
                                       std::min(length.by_waves, problem.settings.end_time),
                                       scales.data(),
                                       length.cause);
        case StepCause::law_in_time:
          if (!problem.physics.flux.varies_in_time)
            return problem.physics.terms.any(&Term::diffusivity_varies_in_time)
                     ? "A diffusivity, a viscosity or a source changes that quickly with t."
                     : "A source changes that quickly with t.";
          return "A flux or a source changes that quickly with t. " +
                 describe_fastest_waves(
                   problem, state, std::min(time + length.by_waves, problem.settings.end_time), {});
        case StepCause::sides_in_time:
          return "Boundary state, a wall, or the kind of a side changes that quickly with t.";
        case StepCause::admissibility:
          return mesh.communicator().first_text(
            !hopeless
              ? ""
              : "Longer steps leave the cell at " +
                  position_text(mesh.centre_of(hopeless->block, hopeless->cell), mesh.dimension()) +
                  " inadmissible (" + problem.physics.admissibility_rule + ").");
        default:
          return describe_fastest_waves(
            problem, state, time, stage_operator.ghosts.boundaries.prescribed.rate());
      }
  }
} // namespace tercet::internal
