#include <tercet/base/text.h>
#include <tercet/driver/mesh_comparison.h>
#include <tercet/files/files.h>
#include <tercet/measurements/difference_norms.h>
#include <tercet/output/error_estimate.h>

#include <algorithm>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// The size of each conserved variable, or of a wave in it: a momentum may be 0 but for
    /// round-off.
    std::vector<double> variable_sizes(const Solver &solver)
    {
      const BlockMesh &mesh = solver.mesh();
      IndicatorScales scales = IndicatorScales::for_conserved_variables(solver.problem());
      Spans spans(scales.n_variables());
      CellArray primitive(mesh.cells(), scales.n_variables());
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for_each_box_of(&Band::gas, solver.solid(), b, mesh.cells(), [&](const Box &cells) {
          const ConstView conserved = solver.state()[b].view();
          solver.physics().to_primitive(conserved, cells, primitive.view());
          widen(spans, scales.spans({conserved, primitive.view()}, cells));
        });
      widen_over_ranks(spans, mesh.communicator());

      std::vector<double> sizes(spans.size());
      for (std::size_t c = 0; c < spans.size(); ++c)
        sizes[c] = std::max(spans[c].magnitude(), spans[c].wave);
      return sizes;
    }
  } // namespace

  void MeshComparison::add(std::unique_ptr<Run> run, ConvergenceTable &table)
  {
    if (last)
      {
        const Solver &coarse = last->solver;
        const StateDifference difference =
          difference_norms({coarse.mesh(), coarse.state(), coarse.solid()},
                           {run->solver.mesh(), run->solver.state(), run->solver.solid()},
                           coarse.physics().n_components());
        table.cells.push_back(coarse.settings().mesh.axes[0].cells);
        table.errors.push_back(difference.norms);

        // Only the last two differences make the estimate.
        unrefined_shares = {unrefined_shares[1], 0.};
        constexpr double round_off = 1e-11;
        const std::vector<double> sizes = variable_sizes(coarse);
        for (std::size_t c = 0; c < sizes.size(); ++c)
          if (difference.roughness[c] > round_off * sizes[c])
            unrefined_shares[1] = std::max(
              unrefined_shares[1], difference.unrefined_roughness[c] / difference.roughness[c]);
      }
    last = std::move(run);
  }

  std::string MeshComparison::conclude(const ConvergenceTable &table, const std::string &path) const
  {
    const ErrorEstimate estimate(table, variable_sizes(last->solver));
    last->solver.mesh().communicator().on_root([&] { write_file(path, estimate.csv()); });
    const double share = std::max(unrefined_shares[0], unrefined_shares[1]);
    // Where both runs have the same cells, their difference does not show the error.
    constexpr double most_unrefined_share = 0.15;
    if (share < most_unrefined_share)
      return estimate.text();
    return estimate.text() + "Do not rely on this: " + to_text(std::round(100. * share)) +
           " % of one run's detail lies where the next run is no finer.\nSet smaller Mesh/Cells "
           "per block, or a Refinement/Region, to refine the same places on every mesh.\n";
  }
} // namespace tercet::internal
