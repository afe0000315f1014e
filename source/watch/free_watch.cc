#include <tercet/base/text.h>
#include <tercet/problem/sides.h>
#include <tercet/solid/solid.h>
#include <tercet/watch/free_watch.h>

#include <algorithm>

namespace tercet::internal
{
  FreeWatch::FreeWatch(Solver &solver)
    : solver(solver)
    , fluxes(box_at({}), solver.physics().n_components() + 2)
    , given(solver.physics().n_components())
  {}

  std::string FreeWatch::judge(const OutflowMeter::Patch &patch, const Index &face)
  {
    const Settings &settings = solver.settings();
    const Physics &physics = solver.physics();
    const double time = solver.progress().time;
    const int side = patch.side;
    const Index cell = cell_inside(face, side);
    const Point ghost = solver.mesh().centre_of(patch.block, ghost_beyond(face, side));
    if (kind_of_side(settings.boundaries[side], ghost, time) != BoundaryKind::prescribed ||
        gas_share(solver.solid(), patch.block, cell) == 0.)
      return "";

    settings.boundary_state.evaluate(ghost, time, given.data());
    const auto found = std::find(given.begin(), given.end(), from_inside);
    if (found == given.end())
      return "";

    // A flow that is just critical may go either way.
    constexpr double least_inward_share = 0.05;
    const Point position = solver.mesh().centre_of(patch.block, cell);
    physics.point_fluxes(solver.state()[patch.block].view().shifted(Index{} - cell),
                         box_at({}),
                         side / 2,
                         PointPlace(position, time),
                         fluxes.view());
    const int n = physics.n_components();
    const auto inward = [&](const int k) { return -outward_sign(side) * fluxes.view()({}, n + k); };
    if (!(std::min(inward(0), inward(1)) > least_inward_share * std::max(inward(0), inward(1))))
      return "";

    return "At t = " + to_text(time) + " all waves come in through " + side_key(side) + " at " +
           position_text(position, physics.dimension()) + ", but " +
           locate(settings, "Boundary state/" + physics.info.primitive[found - given.begin()]) +
           " is free there.\nNothing sets it then. Give all variables where the inflow outruns its "
           "waves.";
  }

  void FreeWatch::look()
  {
    if (solver.has_warned_of("free"))
      return;
    std::string text;
    try
      {
        for (const OutflowMeter::Patch &patch : solver.last_stage().outflows.patches())
          for_each_index(patch.faces, [&](const Index &face) {
            if (text.empty())
              text = judge(patch, face);
          });
      }
    catch (...)
      {
        // A user's function that fails is reported by the stage that needs it.
        text.clear();
      }
    const Communicator &communicator = solver.mesh().communicator();
    if (communicator.any(!text.empty()))
      solver.warn("free", communicator.first_text(text));
  }
} // namespace tercet::internal
