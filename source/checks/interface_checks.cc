#include <tercet/base/text.h>
#include <tercet/checks/interface_checks.h>
#include <tercet/media/media.h>
#include <tercet/problem/coordinates.h>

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
                 "rightly.\nSpread it over several cells, as with tanh.";
      return "";
    }

    /// For each cell of a block, a bit for each direction in which a scalar's flux for `value`
    /// jumps at its lower or upper face. Calls `visit(cell, bits)` for those that have any.
    template <typename Visitor>
    void for_each_flux_jump(const Problem &problem,
                            const int b,
                            const double value,
                            const Visitor &visit)
    {
      const BlockMesh &mesh = problem.mesh;
      const BlockCoordinates coordinates(mesh, mesh.block(b));
      Place place = coordinates.place();
      place.interfaces = problem.media->marks(mesh.block(b));
      if (!place.interfaces)
        return;
      const auto jumps = [&](const Index &face, const int d) {
        const int marks = InterfaceMarks::of(place, face, d);
        if ((marks & InterfaceMarks::is_interface) == 0 ||
            (marks & (InterfaceMarks::is_outside[0] | InterfaceMarks::is_outside[1])) != 0)
          return false;
        std::array<std::array<double, 3>, 2> fluxes = {};
        for (int side = 0; side < 2; ++side)
          {
            const Box cell = box_at(moved(face, d, side - 1));
            problem.physics.point_fluxes(
              dense_view(&value, cell), cell, d, place, dense_view(fluxes[side].data(), cell));
          }
        return fluxes[0][0] != fluxes[1][0];
      };
      for_each_index(mesh.cells(), [&](const Index &cell) {
        unsigned bits = 0;
        for (int d = 0; d < mesh.dimension(); ++d)
          bits |= jumps(cell, d) || jumps(moved(cell, d, 1), d) ? 1U << d : 0U;
        if (bits != 0)
          visit(cell, bits);
      });
    }

    std::string slanted_velocity_in(const Problem &problem, const int b)
    {
      std::string text;
      for_each_flux_jump(problem, b, 1., [&](const Index &cell, const unsigned bits) {
        if (text.empty() && (bits & (bits - 1)) != 0)
          text =
            locate(problem.settings, "Equation/Velocity") + " jumps at a slant to the mesh, at " +
            position_text(problem.mesh.centre_of(b, cell), problem.mesh.dimension()) +
            ". The cells there see a flow that converges and diverges by turns, so the values "
            "along the jump are wrong on any mesh.\nSpread it over several cells, as with tanh.";
      });
      return text;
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

  bool flux_jumps(const Problem &problem, const double value)
  {
    bool found = false;
    for (int b = 0; b < problem.mesh.n_blocks() && problem.media != nullptr; ++b)
      for_each_flux_jump(problem, b, value, [&](const Index &, unsigned) { found = true; });
    return problem.mesh.communicator().any(found);
  }

  std::string unsound_interface(const Problem &problem)
  {
    const bool is_advection = problem.physics.flux.speed_keys.empty();
    if (problem.media == nullptr || (problem.physics.n_components() == 1 && !is_advection))
      return "";
    const BlockMesh &mesh = problem.mesh;
    std::string text;
    for (int b = 0; b < mesh.n_blocks() && text.empty(); ++b)
      {
        text = is_advection ? slanted_velocity_in(problem, b) : level_jump_at(problem, b);
        if (text.empty() && !is_advection && problem.physics.flux.varies_in_time)
          text = moving_interface_in(problem, mesh.block(b));
      }
    return mesh.communicator().first_text(text);
  }
} // namespace tercet::internal
