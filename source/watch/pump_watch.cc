#include <tercet/base/text.h>
#include <tercet/problem/sides.h>
#include <tercet/watch/pump_watch.h>

namespace tercet::internal
{
  void watch_pumps(Solver &solver)
  {
    if (solver.has_warned_of("pump"))
      return;

    constexpr double least_share = 0.99;
    const StageOperator &stage = solver.last_stage();
    std::string text;
    for (const OutflowMeter::Patch &patch : stage.outflows.patches())
      if (stage.ghosts.has_openings(patch.block, patch.side))
        for_each_index(patch.faces, [&](const Index &face) {
          const SideRule::Opening opening = stage.ghosts.opening(patch.block, patch.side, face);
          if (opening.kind != BoundaryKind::inlet || !text.empty())
            return;
          const double asked = outward_sign(patch.side) * opening.given[1 + patch.side / 2];
          const double drawn = outward_sign(patch.side) * *patch.fluxes.view()(face);
          if (asked > 0. && drawn < least_share * asked)
            text =
              "At t = " + to_text(solver.progress().time) + " the inlet of " +
              locate(solver.settings(), side_key(patch.side)) + " is to draw a discharge of " +
              to_text(asked, 3) + " near " +
              position_text(solver.mesh().centre_of(patch.block, cell_inside(face, patch.side)),
                            solver.mesh().dimension()) +
              ", but gets " + to_text(drawn + 0., 3) +
              ".\nNo more flows to it. If water is to come in, reverse the sign.";
        });
    const Communicator &communicator = solver.mesh().communicator();
    if (communicator.any(!text.empty()))
      solver.warn("pump", communicator.first_text(text));
  }
} // namespace tercet::internal
