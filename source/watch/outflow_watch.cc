#include <tercet/base/text.h>
#include <tercet/gas/exact_riemann.h>
#include <tercet/gas/ideal_gas.h>
#include <tercet/problem/sides.h>
#include <tercet/solid/solid.h>
#include <tercet/watch/outflow_watch.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Plane shocks leave errors of up to half this share of the pressure at such a side.
    constexpr double drifted_share = 0.02;

    /// A source that changes the state by under a tenth of that explains no drift.
    constexpr double negligible_source = 0.1 * drifted_share;

    /// A blast's own suction passes within about a crossing of sound.
    constexpr double lasting_crossings = 1.5;
  } // namespace

  OutflowWatch::OutflowWatch(Solver &solver)
    : solver(solver)
    , may_be_free(can_be_free(solver.settings().boundary_state))
    , sums(6UL * n_sums + 1)
    , first_state(solver.physics().n_components())
    , state(first_state)
  {}

  bool OutflowWatch::leaves_sound_free(const int side, const Point &ghost)
  {
    if (!may_be_free)
      return false;
    solver.settings().boundary_state.evaluate(ghost, solver.progress().time, state.data());
    return state[1 + side / 2] == from_inside &&
           state[solver.mesh().dimension() + 1] == from_inside;
  }

  bool OutflowWatch::is_driven_by_source(const int b, const Index &cell)
  {
    Term *source = solver.physics().terms.case_source;
    if (source == nullptr)
      return false;
    const ConstView q = solver.state()[b].view().shifted(Index{} - cell);
    std::fill(state.begin(), state.end(), 0.);
    source->add_point_sources(q,
                              box_at({}),
                              PointPlace(solver.mesh().centre_of(b, cell), solver.progress().time),
                              dense_view(state.data(), box_at({})));

    // What it would add in the whole run, as a share of the density, √(ρE) or the energy.
    const int energy = solver.mesh().dimension() + 1;
    for (int c = 0; c <= energy; ++c)
      if (const double scale =
            c == 0 || c == energy ? q({}, c) : std::sqrt(q({}, 0) * q({}, energy));
          std::abs(state[c]) * std::max(solver.settings().end_time, solver.progress().time) >
          negligible_source * scale)
        return true;
    return false;
  }

  void OutflowWatch::add_face(const OutflowMeter::Patch &patch, const Index &face)
  {
    const Settings &settings = solver.settings();
    const BlockMesh &mesh = solver.mesh();
    const int side = patch.side;
    const int d = side / 2;
    const Index cell = cell_inside(face, side);
    const Point ghost = mesh.centre_of(patch.block, ghost_beyond(face, side));
    const BoundaryKind kind =
      kind_of_side(settings.boundaries[side], ghost, solver.progress().time);
    const bool is_free = kind == BoundaryKind::prescribed && leaves_sound_free(side, ghost);
    const bool is_held = kind == BoundaryKind::outflow && solver.physics().side_rule &&
                         solver.physics().side_rule->holds_surroundings(side);
    if (is_held || is_vessel(kind) || (kind == BoundaryKind::prescribed && !is_free))
      sums.back() = 1.;
    if ((kind != BoundaryKind::outflow && !is_free) || is_held ||
        gas_share(solver.solid(), patch.block, cell) < 1.)
      return;

    const double area = *patch.areas.view()(face);
    long double *own = &sums[side * n_sums];
    own[all_area] += area;
    own[driven_area] += is_driven_by_source(patch.block, cell) ? area : 0.;
    solver.physics().to_primitive(solver.state()[patch.block].view().shifted(Index{} - cell),
                                  box_at({}),
                                  dense_view(state.data(), box_at({})));
    const int p = mesh.dimension() + 1;
    double squared_speed = 0.;
    for (int a = 1; a < p; ++a)
      squared_speed += state[a] * state[a];
    if (state[0] * squared_speed >= IdealGas{settings.equation.gamma}.bulk_modulus(state[p]))
      return;

    // Seen from outside, the wave that leaves faces left.
    settings.initial_state.evaluate(mesh.centre_of(patch.block, cell), 0., first_state.data());
    const LeftWave wave(settings.equation.gamma, {first_state[0], 0., first_state[p]});
    own[slow_area] += area;
    own[first_pressure] += area * first_state[p];
    own[first_sound_speed] += area * wave.c;
    own[pressure_change] += area * (state[p] - first_state[p]);
    own[speed_change] += area * outward_sign(side) * (state[1 + d] - first_state[1 + d]);
    own[expected_speed_change] -= area * wave.behind(state[p]).gas.u;
  }

  void OutflowWatch::add_up()
  {
    std::fill(sums.begin(), sums.end(), 0.L);
    try
      {
        for (const OutflowMeter::Patch &patch : solver.last_stage().outflows.patches())
          if (const auto &kind = solver.settings().boundaries[patch.side].kind;
              !kind || !traits(*kind).is_tight)
            for_each_index(patch.faces, [&](const Index &face) { add_face(patch, face); });
      }
    catch (...)
      {
        // A user's function that fails is reported by the stage that needs it.
        std::fill(sums.begin(), sums.end(), NAN);
      }
    solver.mesh().communicator().sum(sums);
  }

  bool OutflowWatch::is_astray(const int side) const
  {
    if (!(sum(side, slow_area) > 0.5 * sum(side, all_area) &&
          std::abs(sum(side, pressure_change)) > drifted_share * sum(side, first_pressure)))
      return false;

    // Another side may have set the pressure. Then only a flow against the wave's is a sign.
    constexpr double too_little = 0.25;
    constexpr double against = -0.1;
    return sum(side, speed_change) / sum(side, expected_speed_change) <
           (sums.back() > 0. ? against : too_little);
  }

  /// A copy is right for gas that moves only across the side, or only along it.
  bool OutflowWatch::is_plane_flow(const int side)
  {
    const Statistics &statistics = solver.statistics();
    std::array<double, 2> along_and_across = {};
    for (int d = 0; d < solver.mesh().dimension(); ++d)
      {
        double &spread = along_and_across[d == side / 2 ? 1 : 0];
        spread = std::max(spread, statistics.max[1 + d] - statistics.min[1 + d]);
      }
    const auto [along, across] = along_and_across;
    const Settings &settings = solver.settings();
    const bool is_driven = solver.mesh().radial_direction() == side / 2 ||
                           settings.equation.gravity[side / 2] != 0. ||
                           settings.equation.gravity_field[side / 2];
    constexpr double negligible = 1e-6;
    return across < negligible * along || (along <= negligible * across && !is_driven);
  }

  void OutflowWatch::look()
  {
    add_up();
    const BlockMesh &mesh = solver.mesh();
    const double time = solver.progress().time;
    const double length = longest_edge(mesh);
    for (int side = 0; side < 2 * mesh.dimension(); ++side)
      {
        double &since = solver.watch_record().astray_since[side];
        // Where a source has acted, the first pressure no longer says what to expect.
        if (since = sum(side, driven_area) > 0. ? HUGE_VAL : since; since == HUGE_VAL)
          continue;
        since = !is_astray(side) ? -1. : since < 0. ? time : since;
        const double crossing = length * sum(side, slow_area) / sum(side, first_sound_speed);
        const bool has_lasted =
          is_steady(solver.settings()) || time - since >= lasting_crossings * crossing;
        if (since < 0. || !has_lasted || solver.has_warned_of("outflow " + side_key(side)))
          continue;
        if (is_plane_flow(side))
          {
            since = time;
            continue;
          }

        const double share = sum(side, pressure_change) / sum(side, first_pressure);
        solver.warn(
          "outflow " + side_key(side),
          "At t = " + to_text(time) + " the pressure at " +
            locate(solver.settings(), side_key(side)) + " is " +
            amount_text(100. * std::abs(share)) + (share < 0. ? " % below" : " % above") +
            " its first value, which no wave that leaves explains.\nThat side holds nothing, "
            "and so lets a subsonic flow drift or grow.\nFor open surroundings use "
            "prescribed, or an outlet with a Relaxation time.");
      }
  }
} // namespace tercet::internal
