#include <tercet/problem/sides.h>
#include <tercet/problem/step_method.h>
#include <tercet/refinement/regrid_schedule.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Steps double with each level that the mesh lacks, and the time between regrids must not.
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

    // A wave is to stay a cell inside the buffer.
    const Index &cells = problem.mesh.cells().end;
    const int buffer =
      *std::min_element(cells.begin(), cells.begin() + problem.mesh.dimension()) / 2;
    return static_cast<int>(std::clamp((buffer - 1) / most_cells_crossed(problem), 1., 1e9));
  }

  bool regrid_is_due(const Problem &problem, const Progress &progress, const double dt)
  {
    const int interval = present_interval(problem);
    if (progress.step == 0 || progress.step % interval == 0)
      return progress.step > 0;

    // Steps that grow faster than this could pass the time up to which the sides have been read.
    return problem.settings.refinement.interval == 0 && any_side_changes(problem.settings) &&
           dt > (1. + 1. / interval) * progress.dt;
  }

  double steps_to_foresee(const Problem &problem)
  {
    // Also a step of a far coarser mesh, so that a side does not coarsen just before it is needed.
    return std::max(2. * present_interval(problem),
                    std::ldexp(1., std::min(problem.mesh.finest_level(), 6)));
  }
} // namespace tercet::internal
