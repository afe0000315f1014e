#include <tercet/problem/sides.h>
#include <tercet/problem/step_method.h>
#include <tercet/refinement/regrid_schedule.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The time step doubles with each level that the mesh lacks. The interval halves, which keeps
    /// the time between regrids.
    int present_interval(const Problem &problem)
    {
      if (problem.settings.refinement.interval > 0)
        return problem.settings.refinement.interval;
      const int lacking = problem.mesh.max_level() - problem.mesh.finest_level();
      return std::max(regrid_interval(problem) >> lacking, 1);
    }
  } // namespace

  int regrid_interval(const Problem &problem)
  {
    if (problem.settings.refinement.interval > 0)
      return problem.settings.refinement.interval;

    // The fastest wave must stay one cell short of the end of the buffer, which is half a block.
    const Index &cells = problem.mesh.cells().end;
    const int buffer =
      *std::min_element(cells.begin(), cells.begin() + problem.mesh.dimension()) / 2;
    constexpr double longest = 1e9; // Fits an int.
    return static_cast<int>(std::clamp((buffer - 1) / most_cells_crossed(problem), 1., longest));
  }

  bool regrid_is_due(const Problem &problem, const Progress &progress, const double dt)
  {
    const int interval = present_interval(problem);
    if (progress.step == 0 || progress.step % interval == 0)
      return progress.step > 0;

    // If the step grows faster than this, the run could pass the time up to which the last regrid
    // searched the sides.
    return problem.settings.refinement.interval == 0 && any_side_changes(problem.settings) &&
           dt > (1. + 1. / interval) * progress.dt;
  }

  double steps_to_look_ahead(const Problem &problem)
  {
    // At least one step of the base mesh, or of one this many levels below the finest, so that a
    // side does not coarsen just before an inflow needs it.
    constexpr int most_coarser_levels = 6;
    return std::max(2. * present_interval(problem),
                    std::ldexp(1., std::min(problem.mesh.finest_level(), most_coarser_levels)));
  }
} // namespace tercet::internal
