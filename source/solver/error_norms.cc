#include <tercet/operator/background.h>
#include <tercet/sampling/block_averager.h>
#include <tercet/sampling/exact_solution.h>
#include <tercet/solid/solid.h>
#include <tercet/solver/error_norms.h>

#include <cmath>

namespace tercet::internal
{
  std::vector<ErrorNorms> error_norms(const SolverParts &problem,
                                      const Field &state,
                                      const StateFunction &exact,
                                      const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    const StateFunction *stated = stated_solution(problem.settings);
    BlockAverager averager(problem,
                           stated != nullptr ? *stated : exact,
                           exact_solution_section(problem.settings),
                           false);
    CellArray averages(mesh.cells(), n);
    std::vector<long double> sums(2 * n + 1); // Errors, squared errors, and the volume.
    std::vector<double> largest(n);

    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        {
          const BlockId &id = mesh.block(b);
          averager.average_block(id, time, averages.view());
          if (problem.background != nullptr)
            problem.background->correct(id, averages.view());
          for_each_index(mesh.cells(), [&](const Index &cell) {
            const long double volume =
              gas_share(problem.solid, b, cell) * mesh.volume(id.level, mesh.first_cell(id) + cell);
            sums.back() += volume;
            for (int c = 0; c < n && volume > 0.; ++c)
              {
                const double error = std::abs(state[b].view()(cell, c) - averages.view()(cell, c));
                sums[c] += volume * error;
                sums[n + c] += volume * error * error;
                largest[c] = std::max(largest[c], error);
              }
          });
        }
    });
    mesh.communicator().sum(sums);
    mesh.communicator().max(largest.data(), n);

    std::vector<ErrorNorms> norms(n);
    for (int c = 0; c < n; ++c)
      norms[c] = {static_cast<double>(sums[c] / sums.back()),
                  static_cast<double>(std::sqrt(sums[n + c] / sums.back())),
                  largest[c]};
    return norms;
  }
} // namespace tercet::internal
