#include <tercet/base/text.h>
#include <tercet/driver/steady_doubts.h>
#include <tercet/problem/sides.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    constexpr const char *shut_topic = "shut";

    std::string on_unsettled_flow(const Solver &solver)
    {
      const Settings &settings = solver.settings();
      const SteadyRecord &record = solver.progress().steady;
      if (solver.has_settled())
        return "";
      const std::string finding =
        record.top_level >= 0 || record.must_refine != 0 ? "the mesh is not yet the finest"
        : std::isinf(record.error)                       ? "the changes have not begun to fall"
                                   : "the error may still be " + to_text(record.error, 2);
      return "The flow has not settled within " + locate(settings, "Steady/Most steps") + " = " +
             std::to_string(settings.steady.most_steps) + ": " + finding +
             ".\nThe result is only the last state. If the residual still falls, go on with more "
             "steps and --resume.\n"
             "If it does not, the flow is likely unsteady: set Steady/Tolerance = none, "
             "and an End time.";
    }

    bool is_shut(Solver &solver)
    {
      double largest = 0.;
      for (const double rate : solver.outflow_rates())
        largest = std::max(largest, std::abs(rate));
      return solver.is_trickle(largest);
    }

    /// With nothing to flush it, a system keeps what the cells' own steps have made of its
    /// integrals.
    std::string on_shut_domain(Solver &solver)
    {
      const Settings &settings = solver.settings();
      if (!solver.has_settled() || solver.physics().n_components() == 1 ||
          !is_held_by_sides(settings) || !is_shut(solver))
        return "";
      const std::vector<double> &first = solver.progress().initial_integrals;
      const std::vector<double> &last = solver.statistics().integrals;
      const int n_momenta = solver.physics().info.is_fluid ? settings.dimension : 0;
      for (int c = 0; c < solver.physics().n_components(); c += c == 0 ? 1 + n_momenta : 1)
        if (first[c] != 0. && std::abs(last[c] / first[c] - 1.) > *settings.steady.tolerance)
          return "Nothing flows through the sides at the end, so the steady state depends on the "
                 "way to it, and that did not conserve:\nthe integral of " +
                 solver.physics().info.conserved[c] + " went from " + to_text(first[c]) + " to " +
                 to_text(last[c]) +
                 ".\nMake the sides walls, or follow the flow in time with Steady/Tolerance = "
                 "none.";
      return "";
    }
  } // namespace

  void warn_of_steady_result(Solver &solver)
  {
    if (!is_steady(solver.settings()) || !solver.at_end())
      return;
    solver.warn(unsettled_topic, on_unsettled_flow(solver));
    solver.warn(shut_topic, on_shut_domain(solver));
  }

  void forget_steady_result(Solver &solver)
  {
    solver.withdraw_warning(unsettled_topic);
    solver.withdraw_warning(shut_topic);
  }
} // namespace tercet::internal
