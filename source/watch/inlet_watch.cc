#include <tercet/base/boundary_kinds.h>
#include <tercet/base/text.h>
#include <tercet/gas/ideal_gas.h>
#include <tercet/problem/sides.h>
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

    /// A miss lasts if it takes this share of the run. With a relaxation time it must take twice
    /// that and reach the end, or so many of those times that nothing is left of a passing one.
    constexpr double lasting_share = 0.25;
    constexpr double lasting_relaxation_times = 40.;
  } // namespace

  InletWatch::InletWatch(Solver &solver)
    : solver(solver)
    , sums(6UL * n_sums)
  {}

  void InletWatch::add_up()
  {
    const StageOperator &stage = solver.last_stage();
    const IdealGas gas = {solver.settings().equation.gamma};
    std::fill(sums.begin(), sums.end(), 0.L);
    for (const OutflowMeter::Patch &patch : stage.outflows.patches())
      if (stage.ghosts.has_openings(patch.block, patch.side))
        for_each_index(patch.faces, [&](const Index &face) {
          const SideRule::Opening opening = stage.ghosts.opening(patch.block, patch.side, face);
          const double area = *patch.areas.view()(face);
          if (opening.kind != BoundaryKind::inlet || area == 0.)
            return;
          const SideRule &rule = *solver.physics().side_rule;
          const double rho = opening.given[0];
          const auto [u, p] = rule.sound_of(patch.side, opening.given, 1);
          long double *own = &sums[patch.side * n_sums];
          own[asked] -= area * rho * u;
          own[delivered] -= area * stage.outflows.flux_out(patch, face, 0);
          own[sonic] += area * std::sqrt(gas.bulk_modulus(p) * rho);
          own[all_area] += area;
          own[density] += area * rho;
          const ConstView state = solver.state()[patch.block].view();
          const Index cell = cell_inside(face, patch.side);
          own[pressure_inside] +=
            area * rule.sound_of(patch.side, state(cell), state.component_stride)[1];
        });
    solver.mesh().communicator().sum(sums);
  }

  std::vector<std::string> InletWatch::look()
  {
    add_up();
    std::vector<std::string> notes;
    for (int side = 0; side < 2 * solver.settings().dimension; ++side)
      {
        check_delivery(side, notes);
        if (solver.settings().relaxation_time)
          check_totals(side);
        else
          check_ringing(side, notes);
      }
    solver.watch_record().inlet_totals_until = solver.progress().time;
    return notes;
  }

  void InletWatch::check_delivery(const int side, std::vector<std::string> &notes)
  {
    const Settings &settings = solver.settings();
    const double time = solver.progress().time;
    const double part_of_run = lasting_share * settings.end_time;
    double lasting = solver.at_end() ? 0. : part_of_run;
    if (settings.relaxation_time)
      lasting =
        std::min(std::max(lasting_relaxation_times * *settings.relaxation_time, part_of_run),
                 solver.at_end() ? 2. * part_of_run : HUGE_VAL);
    const double scale = std::max(std::abs(sum(side, asked)), least_inlet_mach * sum(side, sonic));
    for (const double sign : {-1., 1.})
      {
        WatchRecord &record = solver.watch_record();
        double &since = (sign < 0. ? record.short_since : record.over_since)[side];
        if (sign * (sum(side, delivered) - sum(side, asked)) > inlet_tolerance * scale)
          {
            since = since < 0. ? time - solver.progress().dt : since;
            if (time - since > lasting)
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
  }

  /// An inlet that yields may swing about its mass flow, or lose a part of a short dose.
  void InletWatch::check_totals(const int side)
  {
    WatchRecord &record = solver.watch_record();
    const double time = solver.progress().time;
    const double span = time - record.inlet_totals_until;
    const double late_span = std::clamp(time - 0.5 * solver.settings().end_time, 0., span);
    const double miss = sum(side, delivered) - sum(side, asked);
    double *totals = &record.inlet_totals[side * n_totals];
    totals[all_asked] += span * std::abs(sum(side, asked));
    totals[all_missed] += span * miss;
    totals[late_asked] += late_span * std::abs(sum(side, asked));
    totals[late_missed] += late_span * std::abs(miss);

    // A duct that starts from rest misses up to a fifth in its first ten crossings.
    constexpr double most_missed = 0.25;
    constexpr double most_missed_late = 0.1;
    // An inlet that is shut may well let sound leave.
    constexpr double shut_mach = 1e-6;
    const double least_asked = shut_mach * sum(side, sonic) * time;
    const auto share = [&](const int missed, const int wanted) {
      return totals[wanted] > least_asked ? std::abs(totals[missed]) / totals[wanted] : 0.;
    };
    const bool misses_late = share(late_missed, late_asked) > most_missed_late;
    if (!solver.at_end() || !(misses_late || share(all_missed, all_asked) > most_missed))
      return;
    const double worst =
      misses_late ? share(late_missed, late_asked) : share(all_missed, all_asked);
    solver.warn(
      "inlet " + side_key(side),
      "Up to t = " + to_text(time) + " the inlet of " + locate(solver.settings(), side_key(side)) +
        " has missed its mass flow by about " + to_text(100. * worst, 2) +
        (misses_late ? " % in the run's second half." : " % in all.") +
        "\nIt yields to every quick change in pressure, and most if its gas is light.\nShorten "
        "Boundaries/Relaxation time, or set it to none.");
  }

  /// Gas of a given density enters hotter while the pressure is high, which drives sound as a flame
  /// does: the echo has ((1 + M) / (1 - M))² times the energy. In a plain duct the outlet takes
  /// that back, but a jet's wide outlets take less.
  void InletWatch::check_ringing(const int side, std::vector<std::string> &notes)
  {
    const double flow = sum(side, asked);
    if (!(std::abs(flow - steady_flows[side]) < inlet_tolerance * flow))
      {
        steady_flows[side] = flow;
        pressures[side] = {};
      }
    if (!(flow > least_inlet_mach * sum(side, sonic) && flow < sum(side, sonic)))
      return;

    // Two periods of the deepest tone.
    constexpr double crossings = 8.;
    const double time = solver.progress().time;
    const double crossing = longest_edge(solver.mesh()) * sum(side, density) / sum(side, sonic);
    const double pressure = sum(side, pressure_inside) / sum(side, all_area);
    pressures[side].add(time, pressure, crossings * crossing);

    // The flow itself changes the pressure by up to ρu².
    const double swing = pressures[side].swing();
    if (swing < std::max(flow * flow / (sum(side, density) * sum(side, all_area)),
                         inlet_tolerance * pressure))
      return;
    const auto describe = [&](const char *trend) {
      return "At t = " + to_text(time) + " the pressure at the inlet of " +
             locate(solver.settings(), side_key(side)) + " swings by " + to_text(swing, 2) + trend +
             "\nSet Boundaries/Relaxation time to about " + to_text(crossing, 2) +
             ", which lets sound leave.";
    };
    if (pressures[side].has_built_up())
      solver.warn("ringing " + side_key(side),
                  describe(", and ever more: an inlet amplifies the sound that it reflects."));
    else if (solver.at_end())
      notes.push_back(describe(", since sound cannot leave through inlets and outlets."));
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
