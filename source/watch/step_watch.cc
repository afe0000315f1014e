#include <tercet/base/text.h>
#include <tercet/watch/step_watch.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A run crawls if its step is so many times too short, with so many steps to go.
    constexpr double crawl_factor = 1e3;
    constexpr double crawl_steps = 1e6;

    /// More than the halvings with which the steps close in on a jump in time.
    constexpr int steps_to_confirm = 40;

    const char *remedy_for(const StepCause cause)
    {
      switch (cause)
        {
          case StepCause::diffusion:
            return "Diffusion is explicit. Use wider cells there, or a smaller coefficient.";
          case StepCause::source:
            return "Sources are explicit. Make this one slower, or state the equilibrium that it "
                   "leads to.";
          case StepCause::law_in_time:
          case StepCause::sides_in_time:
            return "Check its formula, or give its mean over time instead.";
          case StepCause::admissibility:
            return "A flux or a source drives it out of that set. Make them vanish at its edge.";
          default:
            return "Look at the state there: a near-vacuum, a value that runs away or a very "
                   "narrow cell makes waves that quick.";
        }
    }
  } // namespace

  void StepWatch::after_step()
  {
    const Progress &progress = solver.progress();
    const Settings &settings = solver.settings();
    const StepLength &step = solver.steps().last_step();
    double &longest = solver.watch_record().longest_step;
    longest = std::max(longest, progress.dt);

    const double earlier = std::min(longest, settings.scheme.largest_step.value_or(HUGE_VAL));
    const double steps_left = (settings.end_time - progress.time) / step.allowed;
    const bool is_short =
      crawl_factor * step.allowed < std::max(earlier, step.by_waves) && steps_left > crawl_steps;
    short_steps_in_a_row = is_short ? std::min(short_steps_in_a_row + 1, steps_to_confirm) : 0;
    if (short_steps_in_a_row < steps_to_confirm || solver.has_warned_of("crawl"))
      return;

    const std::string instead =
      crawl_factor * step.allowed < earlier ? "it was " + to_text(earlier, 3)
      : std::isinf(step.by_waves)           ? "no wave limits it"
                                            : "the waves allow " + to_text(step.by_waves, 3);
    solver.warn("crawl",
                "At t = " + to_text(progress.time) + " the run crawls: the step is " +
                  to_text(step.allowed, 3) + ", though " + instead + ", and " +
                  to_text(steps_left, 2) + " such steps remain.\n" + solver.explain_last_step() +
                  "\n" + remedy_for(step.cause));
  }
} // namespace tercet::internal
