#include <tercet/base/boundary_kinds.h>
#include <tercet/base/text.h>
#include <tercet/watch/inlet_watch.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// An inlet misses if it is off by this share of what it is asked.
    constexpr double inlet_tolerance = 0.01;

    /// One that is asked for less than this Mach number is judged as if it were asked for that.
    constexpr double least_inlet_mach = 0.01;

    /// A miss lasts if it takes this share of the run, or so many relaxation times, which leave
    /// nothing of one that is on its way out.
    constexpr double lasting_share = 0.25;
    constexpr double lasting_relaxation_times = 20.;
  } // namespace

  InletWatch::InletWatch(Solver &solver)
    : solver(solver)
    , sums(6UL * n_sums)
  {}

  void InletWatch::add_up()
  {
    const StageOperator &stage = solver.last_stage();
    const double gamma = solver.settings().equation.gamma;
    std::fill(sums.begin(), sums.end(), 0.L);
    for (const OutflowMeter::Patch &patch : stage.outflows.patches())
      if (stage.ghosts.has_openings(patch.block, patch.side))
        for_each_index(patch.faces, [&](const Index &face) {
          const SideRule::Opening opening = stage.ghosts.opening(patch.block, patch.side, face);
          const double area = *patch.areas.view()(face);
          if (opening.kind != BoundaryKind::inlet || area == 0.)
            return;
          const double rho = opening.given[0];
          const auto [u, p] = solver.physics().side_rule->sound_of(patch.side, opening.given, 1);
          long double *own = &sums[patch.side * n_sums];
          own[asked] -= area * rho * u;
          own[delivered] -= area * stage.outflows.flux_out(patch, face, 0);
          own[sonic] += area * std::sqrt(gamma * p * rho);
        });
    solver.mesh().communicator().sum(sums);
  }

  std::vector<std::string> InletWatch::look()
  {
    add_up();
    const Settings &settings = solver.settings();
    const double time = solver.progress().time;
    const double lasting =
      settings.relaxation_time
        ? std::min(lasting_relaxation_times * *settings.relaxation_time, 0.5 * settings.end_time)
        : lasting_share * settings.end_time;
    std::vector<std::string> notes;
    for (int side = 0; side < 2 * settings.dimension; ++side)
      for (const double sign : {-1., 1.})
        {
          WatchRecord &record = solver.watch_record();
          double &since = (sign < 0. ? record.short_since : record.over_since)[side];
          const double scale =
            std::max(std::abs(sum(side, asked)), least_inlet_mach * sum(side, sonic));
          if (sign * (sum(side, delivered) - sum(side, asked)) > inlet_tolerance * scale)
            {
              since = since < 0. ? time - solver.progress().dt : since;
              // With a relaxation time, sound that leaves is no miss, also at the end.
              if (time - since > lasting || (solver.at_end() && !settings.relaxation_time))
                solver.warn("inlet " + side_key(side), warning(side, since));
              continue;
            }

          if (since >= 0. && !settings.relaxation_time && !has_noted[side])
            {
              has_noted[side] = true;
              notes.push_back("The inlet of " + side_key(side) +
                              " did not give its mass flow from t = " + to_text(since, 3) + " to " +
                              to_text(time, 3) +
                              ", while the gas inside held it back.\nIt does now.");
            }
          since = -1.;
        }
    return notes;
  }

  std::string InletWatch::warning(const int side, const double since) const
  {
    const char *advice =
      sum(side, asked) < 0.
        ? "No more gas can leave than at the speed of sound. Ask for less, or use an outlet."
      : solver.settings().relaxation_time
        ? "It yields to a change in pressure for some relaxation times, and a supersonic one to a "
          "shock.\nShorten Boundaries/Relaxation time, or set it to none."
        : "A shock has run up the supersonic stream, and out of the domain.\nRaise Boundary "
          "state's pressure, lower that inside, or use a subsonic inlet or a reservoir.";
    return "At t = " + to_text(solver.progress().time) + " the inlet of " +
           locate(solver.settings(), side_key(side)) + " gives a mass flow of " +
           to_text(sum(side, delivered), 3) + " for the " + to_text(sum(side, asked), 3) +
           " that it is asked, and has missed since t = " + to_text(since, 3) + ".\n" + advice;
  }
} // namespace tercet::internal
