#include <tercet/operator/variant.h>
#include <tercet/scheme/local/interpolator.h>
#include <tercet/scheme/local/kernel.h>
#include <tercet/scheme/paper/interpolator.h>
#include <tercet/scheme/paper/kernel.h>

#include <algorithm>

namespace tercet::internal
{
  int longest_strip(const SolverParts &problem)
  {
    const Physics &physics = problem.physics;
    if (!is_local(problem.settings.scheme) || !physics.vectorize || problem.background != nullptr ||
        problem.solid != nullptr)
      return 1;

    // Longer rows gain less than the copy costs, and larger strips leave the cache.
    const BlockMesh &mesh = problem.mesh;
    const int row = mesh.cells().size(0);
    if (row > longest_row_in_strips)
      return 1;
    const int longest_row = mesh.dimension() == 3 ? 48 : 128;
    constexpr int most_cells = 1 << 15;
    const int by_row = longest_row / row;
    const auto by_size = static_cast<int>(most_cells / mesh.cells().count());
    return std::max(1,
                    std::min({by_row, by_size, mesh.axis(0).n_cells(mesh.finest_level()) / row}));
  }

  std::unique_ptr<LocalKernel> make_local_kernel(const SolverParts &problem,
                                                 const int longest_strip)
  {
    return std::make_unique<LocalKernel>(problem.physics,
                                         problem.reconstructor,
                                         problem.mesh.cells().end,
                                         problem.settings.scheme.order_fix,
                                         problem.mesh.ghost_layers(),
                                         problem.background != nullptr,
                                         longest_strip);
  }

  std::unique_ptr<BlockKernel> make_kernel(const SolverParts &problem)
  {
    const SchemeSettings &scheme = problem.settings.scheme;
    const Index &cells = problem.mesh.cells().end;
    if (is_local(scheme))
      return make_local_kernel(problem, 1);
    return std::make_unique<PaperKernel>(
      problem.physics, problem.reconstructor, cells, scheme.order_fix, problem.alpha);
  }

  std::unique_ptr<Interpolator> make_interpolator(const SolverParts &problem)
  {
    if (is_local(problem.settings.scheme))
      return std::make_unique<LocalInterpolator>(problem.physics, problem.ranges);
    return std::make_unique<PaperInterpolator>(problem.physics, problem.alpha);
  }
} // namespace tercet::internal
