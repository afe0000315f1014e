#include <tercet/base/text.h>
#include <tercet/solid/solid.h>
#include <tercet/sources/front_test.h>
#include <tercet/watch/source_watch.h>

#include <utility>

namespace tercet::internal
{
  SourceWatch::SourceWatch(Solver &solver)
    : solver(solver)
    , test(std::make_unique<FrontTest>(solver.settings(), solver.physics()))
  {}

  SourceWatch::~SourceWatch() = default;

  std::string SourceWatch::after_step()
  {
    // A look costs as much as a step or two. The count is a prime, lest a front be at the side of a
    // block each time. A false front may leave the domain sooner, so the first looks are closer.
    constexpr long long steps_between_looks = 37;
    const TimeStepper &stepper = solver.steps();
    if (!stepper.explicit_switch().empty())
      solver.warn(
        "switch",
        stepper.explicit_switch() +
          ". An explicit step passes over that, and overshoots.\nUse Scheme/Sources = auto.");

    const StepLength &step = stepper.last_step();
    const double span = 0.5 / step.transport_rate;
    const bool is_quick =
      span > std::min(step.by_stiffness, step.longest_explicit) && span < HUGE_VAL;
    const long long number = solver.progress().step;
    const bool is_due = number % steps_between_looks == 0 ||
                        (number < steps_between_looks && (number & (number - 1)) == 0);
    if (is_quick && (is_due || solver.at_end()) && !solver.has_warned_of("front"))
      {
        std::string text;
        for (int b = 0; b < solver.mesh().n_blocks() && text.empty(); ++b)
          text = unresolved_front_in(b, span);
        solver.warn("front", solver.mesh().communicator().first_text(text));
      }

    const std::string &note = stepper.cause_of_solving_by_cell();
    return std::exchange(has_told, !note.empty()) ? "" : note;
  }

  /// Tries the two neighbours between which each variable with a source differs most, and two cells
  /// a little beyond them.
  std::string SourceWatch::unresolved_front_in(const int b, const double span)
  {
    constexpr double least_difference = 0.1;
    constexpr int beyond_front = 3;
    const BlockMesh &mesh = solver.mesh();
    const ConstView state = solver.state()[b].view();
    // The last scales are those before the step, in which a variable may have left 0.
    std::vector<double> scales = solver.steps().last_scales();
    for_each_box_of(&Band::gas, solver.solid(), b, mesh.cells(), [&](const Box &cells) {
      solver.physics().raise_scales(state, cells, scales.data());
    });
    const double time = solver.progress().time;
    for (const int c : test->source.components)
      {
        double largest = least_difference * scales[c];
        std::vector<std::array<Index, 2>> pairs;
        for_each_box_of(&Band::plain, solver.solid(), b, mesh.cells(), [&](const Box &box) {
          for (int d = 0; d < mesh.dimension(); ++d)
            for_each_index(box.with_range(d, box.begin[d] + 1, box.end[d]), [&](const Index &cell) {
              const auto along = [&](const int k) {
                return moved(
                  cell, d, std::clamp(cell[d] + k, box.begin[d], box.end[d] - 1) - cell[d]);
              };
              if (const double difference = std::abs(state(cell, c) - state(along(-1), c));
                  difference > largest)
                {
                  largest = difference;
                  pairs = {{along(-1), cell}, {along(-1 - beyond_front), along(beyond_front)}};
                }
            });
        });
        for (const std::array<Index, 2> &pair : pairs)
          if (const std::string *key = test->runaway(
                state, pair, solver.last_stage().widths.place(b, time), span, scales.data()))
            return *key + " is not resolved at the front at " +
                   position_text(mesh.centre_of(b, pairs[0][0]), mesh.dimension()) +
                   ", t = " + to_text(time) +
                   ": it runs away within one cell, so the front may move at the wrong speed.\nUse "
                   "more cells or Refinement/Levels, until the front is several cells thick.";
      }
    return "";
  }
} // namespace tercet::internal
