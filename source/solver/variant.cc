#include <tercet/scheme/local/interpolator.h>
#include <tercet/scheme/local/kernel.h>
#include <tercet/scheme/paper/interpolator.h>
#include <tercet/scheme/paper/kernel.h>
#include <tercet/solver/variant.h>

namespace tercet::internal
{
  std::unique_ptr<BlockKernel> make_kernel(const Problem &problem)
  {
    const SchemeSettings &scheme = problem.settings.scheme;
    const Index &cells = problem.mesh.cells().end;
    if (is_local(scheme))
      return std::make_unique<LocalKernel>(problem.physics,
                                           problem.reconstructor,
                                           cells,
                                           scheme.order_fix,
                                           problem.mesh.ghost_layers(),
                                           problem.background != nullptr);
    return std::make_unique<PaperKernel>(
      problem.physics, problem.reconstructor, cells, scheme.order_fix, problem.alpha);
  }

  std::unique_ptr<Interpolator> make_interpolator(const Problem &problem)
  {
    if (is_local(problem.settings.scheme))
      return std::make_unique<LocalInterpolator>(problem.physics, problem.ranges);
    return std::make_unique<PaperInterpolator>(problem.physics, problem.alpha);
  }
} // namespace tercet::internal
