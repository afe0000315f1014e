#include <tercet/base/text.h>
#include <tercet/checks/interface_checks.h>
#include <tercet/media/media.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    std::string moving_interface_in(const Problem &problem, const BlockId &block)
    {
      // In shares of the run. They are irregular, so that a periodic law is seen in several phases.
      for (const double share : {0.382, 0.854})
        if (const auto place =
              problem.media->moving_interface(block, share * problem.settings.end_time))
          return "A jump in the law's coefficients at " +
                 position_text(*place, problem.mesh.dimension()) +
                 " comes or goes with time. Only jumps that stand still pass waves "
                 "rightly.\nSpread "
                 "it over several cells, as with tanh.";
      return "";
    }

    std::string level_jump_at(const Problem &problem, const int b)
    {
      const BlockMesh &mesh = problem.mesh;
      const ConstView rough = problem.media->rough_cells(mesh.block(b));
      std::string text;
      for (const Neighbour &neighbour : mesh.neighbours(b))
        if (rough && neighbour.id.level > mesh.block(b).level)
          for_each_index(intersection(mesh.cells(),
                                      mesh.cells().shifted(neighbour.direction *
                                                           (mesh.cells().end - Index{1, 1, 1}))),
                         [&](const Index &cell) {
                           if (text.empty() && *rough(cell) > 0.)
                             text = "A jump in the law's coefficients meets a change of level at " +
                                    position_text(mesh.centre_of(b, cell), mesh.dimension()) +
                                    ", which mixes the two media's states.\nLet Refinement/Highest "
                                    "level be the same all along the jump.";
                         });
      return text;
    }
  } // namespace

  std::string unsound_interface(const Problem &problem)
  {
    if (problem.media == nullptr || problem.physics.n_components() == 1)
      return "";
    const BlockMesh &mesh = problem.mesh;
    std::string text;
    for (int b = 0; b < mesh.n_blocks() && text.empty(); ++b)
      {
        text = level_jump_at(problem, b);
        if (text.empty() && problem.physics.flux.varies_in_time)
          text = moving_interface_in(problem, mesh.block(b));
      }
    return mesh.communicator().first_text(text);
  }
} // namespace tercet::internal
