#include <tercet/base/text.h>
#include <tercet/scheme/extremes.h>
#include <tercet/scheme/point_sources.h>
#include <tercet/solid/solid.h>
#include <tercet/watch/growth_watch.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tercet::internal
{
  namespace
  {
    /// Factors of growth: between two looks, for a warning, and for a stop.
    constexpr double growth_between_looks = 1.5;
    constexpr double doubtful_growth = 30.;
    constexpr double fatal_growth = 1e4;

    /// No choice of units makes one variable so much larger than all that was given.
    constexpr double unexplained_growth = 1e12;

    /// A variable that starts at 0, or as round-off, counts from this share of the largest.
    constexpr double least_growth_share = 1e-3;

    /// A source or an inflow that has grown by this between two looks may drive the others.
    constexpr double driving_growth = 1.1;

    /// The fluxes carry off a part of what a source adds, so it need explain only this share.
    constexpr double least_explained_share = 1. / 3.;

    /// No other variable's growth excuses one that rises by this at once, with changing signs.
    constexpr double leap = 4.;

    double amplitude_of(const ValueRange &extremes)
    {
      return std::max(-extremes.least, extremes.greatest);
    }
  } // namespace

  GrowthWatch::GrowthWatch(Solver &solver)
    : solver(solver)
  {}

  void GrowthWatch::restart(const Ranges &extremes)
  {
    const Physics &physics = solver.physics();
    variables.clear();
    given = inflow = largest_inflow();
    for (int c = first_watched_variable(physics); c < physics.n_components(); ++c)
      if (!solver.progress().ranges[c].is_bounded())
        {
          variables.push_back({c, amplitude_of(extremes[c])});
          variables.back().looked_at = variables.back().present;
          given = std::max(given, variables.back().present);
        }
    look_time = solver.progress().time;
    accept_as_sound();
  }

  void GrowthWatch::accept_as_sound()
  {
    for (Variable &variable : variables)
      variable.record = variable.sound = std::max(variable.sound, variable.present);
    level = Verdict::sound;
  }

  double GrowthWatch::base_of(const Variable &variable) const
  {
    double largest = inflow;
    for (const Variable &other : variables)
      largest = std::max(largest, other.sound);
    return std::max(variable.sound, least_growth_share * largest);
  }

  Verdict GrowthWatch::after_step()
  {
    bool has_record = false;
    for (Variable &variable : variables)
      {
        variable.present = amplitude_of(solver.steps().extremes()[variable.component]);
        has_record |=
          variable.present > growth_between_looks * std::max(variable.record, base_of(variable));
      }
    if (has_record)
      return look();

    // An instability keeps its pace, so growth that has paused for so long has ended.
    constexpr long long patience = 4;
    constexpr long long least_pause = 1000;
    if (level != Verdict::sound &&
        solver.progress().step - look_step > patience * (look_step - sound_step) + least_pause)
      accept_as_sound();
    return {level};
  }

  Verdict GrowthWatch::look()
  {
    const Progress &progress = solver.progress();
    if (level == Verdict::sound)
      sound_step = progress.step - 1;
    solver.state_with_ghosts();

    const double inflow_before = std::exchange(inflow, largest_inflow());
    given = std::max(given, inflow);
    bool is_driven = inflow > driving_growth * inflow_before;
    bool has_leapt = false;
    Verdict verdict;
    for (Variable &variable : variables)
      {
        const Peak peak = examine(variable);
        warn_of_smooth_growth(variable, peak);

        const double rise = variable.present / std::exchange(variable.looked_at, variable.present);
        const bool is_fed =
          rise > driving_growth && peak.source_rate * (progress.time - look_time) >
                                     least_explained_share * std::min(std::log(rise), 1.);
        is_driven |= is_fed;
        has_leapt |= !is_fed && peak.changes_sign && rise > leap &&
                     variable.present > leap * base_of(variable);

        const double base = base_of(variable);
        const bool has_record =
          variable.present > growth_between_looks * std::max(variable.record, base);
        if (has_record && (base == 0. || !(peak.is_spike || peak.changes_sign)))
          variable.sound = variable.present;
        const double growth = variable.present / base_of(variable);
        if (growth > growth_between_looks)
          verdict.level = std::max(verdict.level, std::max(level, Verdict::suspect));
        if (!has_record)
          continue;

        if (growth > doubtful_growth && peak.changes_sign && grows_exponentially(variable) &&
            verdict.level != Verdict::blown_up)
          verdict = {growth > fatal_growth ? Verdict::blown_up : Verdict::doubtful,
                     solver.physics().info.conserved[variable.component] + " has grown to " +
                       to_text(variable.present, 3) + " at " + peak.place +
                       ", and changes its sign from cell to cell.\nThe scheme is unstable there. "
                       "Check that the law's speeds bound its waves, smooth any jump in its "
                       "coefficients, or lower Scheme/CFL."};
        variable.record = variable.present;
        variable.record_step = progress.step;
      }

    look_time = progress.time;
    look_step = progress.step;
    level = verdict.level;
    if (is_driven && !has_leapt)
      {
        accept_as_sound();
        return {};
      }
    if (level == Verdict::doubtful && !verdict.text.empty())
      solver.warn("growth", "At t = " + to_text(progress.time) + ", " + verdict.text);
    return verdict;
  }

  /// Whether it has grown faster than the cube of the time since its last record.
  bool GrowthWatch::grows_exponentially(const Variable &variable) const
  {
    const auto then = static_cast<double>(variable.record_step - sound_step);
    const auto now = static_cast<double>(solver.progress().step - sound_step);
    return then > 0. && variable.present > std::pow(now / then, 3) * variable.record;
  }

  void GrowthWatch::warn_of_smooth_growth(const Variable &variable, const Peak &peak)
  {
    if (solver.physics().has_source() || given == 0. ||
        variable.present <= unexplained_growth * given)
      return;
    solver.warn(
      "size",
      "At t = " + to_text(solver.progress().time) + ", " +
        solver.physics().info.conserved[variable.component] + " has grown to " +
        to_text(variable.present, 3) + " at " + peak.place + ", without a source, from values of " +
        to_text(given, 3) +
        " at most.\nA side may feed it, or the law may be ill posed. Use prescribed where "
        "waves come in, and check the fluxes.");
  }

  double GrowthWatch::largest_inflow() const
  {
    const Physics &physics = solver.physics();
    const PrescribedStates &prescribed = solver.last_stage().ghosts.boundaries.prescribed;
    double largest = 0.;
    for (std::size_t site = 0; site < prescribed.sites().size(); ++site)
      for (int c = first_watched_variable(physics); c < physics.n_components(); ++c)
        largest = std::max(
          largest,
          std::abs(watched_value(physics, dense_view(prescribed[site], box_at({})), {}, c)));
    return solver.mesh().communicator().max(largest);
  }

  GrowthWatch::Peak GrowthWatch::examine(const Variable &variable)
  {
    const BlockMesh &mesh = solver.mesh();
    const int c = variable.component;
    Peak peak;
    for_each_gas_cell(solver.solid(), mesh, [&](const int b, const Index &cell) {
      const double value = watched_value(solver.physics(), solver.state()[b].view(), cell, c);
      if (std::abs(value) == variable.present && value != 0.)
        examine_cell(b, cell, c, peak);
    });

    std::array<double, 3> found = {
      double(peak.is_spike), double(peak.changes_sign), peak.source_rate};
    mesh.communicator().max(found.data(), found.size());
    return {found[0] > 0., found[1] > 0., found[2], mesh.communicator().first_text(peak.place)};
  }

  void GrowthWatch::examine_cell(const int b, const Index &cell, const int c, Peak &peak)
  {
    const Physics &physics = solver.physics();
    const BlockMesh &mesh = solver.mesh();
    const ConstView state = solver.state()[b].view();
    if (peak.place.empty())
      peak.place = position_text(mesh.centre_of(b, cell), mesh.dimension());

    // No resolved wave undershoots by this share of its height so near its crest.
    constexpr double undershoot = -0.05;
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const auto share = [&](const int steps) {
          return watched_value(physics, state, moved(cell, d, steps), c) /
                 watched_value(physics, state, cell, c);
        };
        peak.is_spike |= share(-1) + share(1) < 1.;
        peak.changes_sign |= std::min({share(-2), share(-1), share(1), share(2)}) < undershoot;
      }

    if (!physics.has_source())
      return;
    if (!sources.view())
      sources = CellArray(mesh.cells(), physics.n_components());
    const Place place = solver.last_stage().widths.place(b, solver.progress().time);
    find_point_sources(physics, state, box_at(cell), place, sources.view());
    peak.source_rate = std::max(peak.source_rate, sources.view()(cell, c) / state(cell, c));
  }
} // namespace tercet::internal
