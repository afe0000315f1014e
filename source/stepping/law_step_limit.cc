#include <tercet/base/sweep.h>
#include <tercet/base/text.h>
#include <tercet/problem/step_method.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/law_step_limit.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The stages must give the mean of a flux or a source to this share of its size. One that is
    /// nearly 0 counts as what would change its variable by the second share in the whole run.
    constexpr double mean_tolerance = 1e-5;
    constexpr double least_change = 1e-3;

    /// As shares of the run. No stretch is read less often than the first, lest a pulse be passed
    /// over. No step follows a jump or a kink in time, and so those get the second. The third ends
    /// the halving, whatever the law does.
    constexpr double longest_reading = 1. / 64.;
    constexpr double step_at_jump = 1. / 1024.;
    constexpr double shortest_step = 1e-6;

    /// Halving the panels divides a smooth function's miss by 16, and that at a kink by 4 at most.
    constexpr double least_smooth_gain = 8.;

    /// One rise and one fall have a total variation of twice their range.
    constexpr double most_plain_variation = 2.2;

    /// Of the speeds within a step, over those that it was planned for.
    constexpr double most_law_speedup = 1.1;
  } // namespace

  LawStepLimit::LawStepLimit(const SolverParts &problem)
    : problem(problem)
  {
    const Physics &physics = problem.physics;
    if (!varies(0) && !varies(source) && !varies(diffusivities))
      return;

    needs_scales = true;
    findings.resize(1UL * n_parts * physics.n_components() * n_findings);
    for (int k = 0; k < n_readings; ++k)
      readings.emplace_back(problem.mesh.cells(), physics.n_components() + 2);
  }

  bool LawStepLimit::varies(const int part) const
  {
    const Physics &physics = problem.physics;
    if (part < source)
      return part < physics.dimension() && physics.flux.varies_in_time;
    return physics.terms.any(part == source ? &Term::source_varies_in_time
                                            : &Term::diffusivity_varies_in_time);
  }

  void LawStepLimit::shorten(const StepStart &start, StepLength &step)
  {
    const double whole = std::min(step.allowed, start.stop - start.time);
    if (readings.empty() || !(whole > 0.))
      return;
    const Timings::Scope scope(problem.timings, Timings::kernel);
    if (const double dt = limit_by_readings(start, limit_by_peak_speed(start, whole)); dt != whole)
      step.shorten(dt, StepCause::law_in_time);
  }

  /// Where the speeds pass through 0, steps would stop shrinking with the cells, and lose an order.
  /// So while they change quickly, a share of their peak in the run counts.
  double LawStepLimit::limit_by_peak_speed(const StepStart &now, double dt) const
  {
    constexpr double quick_change = 0.02;
    constexpr double share_of_peak = 0.25;
    if (!problem.physics.flux.varies_in_time)
      return dt;
    const double present = rate_at(now, now.time);
    if (std::abs(rate_at(now, now.time + dt) - present) < quick_change * present)
      return dt;

    // Multiples of the golden ratio are in step with no period.
    constexpr int n_samples = 16;
    constexpr double golden_ratio = 0.6180339887498949;
    for (int k = 0; k < n_samples; ++k)
      {
        const double time =
          (golden_ratio * k - std::floor(golden_ratio * k)) * problem.settings.end_time;
        dt = std::min(dt, longest_step(problem, share_of_peak * rate_at(now, time)));
      }
    return dt;
  }

  double LawStepLimit::limit_by_readings(const StepStart &now, double dt)
  {
    const double end_time = problem.settings.end_time;
    const double unhindered = dt;
    while (dt > shortest_step * end_time)
      {
        const auto n_pieces = static_cast<int>(std::ceil(dt / (longest_reading * end_time)));
        bool suffices = is_followed(now, now.time, dt);
        for (int k = 0; k < n_pieces && n_pieces > 1 && suffices; ++k)
          suffices = is_followed(now, now.time + k * (dt / n_pieces), dt / n_pieces);
        if (suffices && keeps_pace(now, dt))
          break;
        dt *= 0.5;
      }

    // A note is due if the step has become much shorter, and the run would take many such.
    constexpr double much_shorter = 0.1;
    constexpr double small_share_of_run = 1e-4;
    if (dt < much_shorter * unhindered && dt < small_share_of_run * end_time && note.empty())
      note = "The law changes so quickly at t = " + to_text(now.time) +
             " that it shortens the step to " + to_text(dt, 3) + ".";
    return dt;
  }

  bool LawStepLimit::keeps_pace(const StepStart &now, const double dt) const
  {
    for (const double share : {0.5, 1.})
      if (problem.physics.flux.varies_in_time &&
          dt * rate_at(now, now.time + share * dt) > most_law_speedup * courant_number(problem))
        return false;
    return true;
  }

  double LawStepLimit::rate_at(const StepStart &now, const double time) const
  {
    double rate = 0.;
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      rate = std::max(rate,
                      problem.physics.largest_rate(now.state[b].view(),
                                                   problem.mesh.cells(),
                                                   rate_widths(now.widths.of_block(b)),
                                                   now.widths.place(b, time)));
    rate = problem.mesh.communicator().max(rate);
    return std::isfinite(rate) ? rate : 0.; // The stage that meets it says so.
  }

  bool LawStepLimit::is_followed(const StepStart &now, const double start, const double dt)
  {
    const Physics &physics = problem.physics;
    const int n = physics.n_components();
    std::fill(findings.begin(), findings.end(), 0.);
    for (int part = 0; part < n_parts; ++part)
      if (varies(part))
        for (int b = 0; b < problem.mesh.n_blocks(); ++b)
          read_block(now, b, part, start, dt);
    problem.mesh.communicator().max(findings.data(), static_cast<int>(findings.size()));

    const double end_time = problem.settings.end_time;
    for (int i = 0; i < n_parts * n; ++i)
      {
        const double *found = &findings[i * n_findings];
        const int part = i / n;
        const double h = problem.mesh.axis(part < physics.dimension() ? part : 0)
                           .mean_width(problem.mesh.finest_level());
        const double unit =
          part == diffusivities ? h * h : now.scales[i % n] * (part < source ? h : 1.);
        const double allowed = mean_tolerance * (found[size] + least_change * unit / end_time);

        const bool is_smooth = found[fine_miss] < found[coarse_miss] / least_smooth_gain;
        const bool misses = std::max(found[coarse_miss], found[fine_miss]) > allowed;
        if (misses && (dt > step_at_jump * end_time || is_smooth || found[wiggle] > allowed))
          return false;
      }
    return true;
  }

  void LawStepLimit::read_block(
    const StepStart &now, const int b, const int part, const double start, const double dt)
  {
    const Physics &physics = problem.physics;
    const Box &cells = problem.mesh.cells();
    for (int k = 0; k < n_readings; ++k)
      {
        BlockStage stage;
        stage.widths = now.widths.of_block(b);
        stage.place = now.widths.place(b, start + dt * k / (n_readings - 1));
        stage.state = now.state[b].view();
        if (part < source)
          {
            physics.point_fluxes(stage.state, cells, part, stage.place, readings[k].view());
            continue;
          }
        readings[k].set_to_zero();
        for (const auto &term : physics.terms)
          for_each_box_of(&Band::gas, problem.solid, b, cells, [&](const Box &box) {
            if (part == source)
              term->add_point_sources(stage.state, box, stage.place, readings[k].view());
            else
              term->read_diffusivities(stage, box, readings[k].view());
          });
      }

    for (int c = 0; c < physics.n_components(); ++c)
      {
        std::array<Pack, n_findings> largest;
        largest.fill(Pack(0.));
        for_each_row(cells, [&](const Index &row) {
          const std::ptrdiff_t first = &readings[0].view()(row, c) - readings[0].view().data;
          for_each_once(cells.size(0), [&](auto number, const int i) {
            using Number = decltype(number);
            std::array<Number, n_readings> q;
            for (int k = 0; k < n_readings; ++k)
              q[k] = load<Number>(readings[k].view().data + first + i);

            Number least = q[0];
            Number greatest = q[0];
            Number variation(0.);
            for (int k = 1; k < n_readings; ++k)
              {
                least = min(q[k], least);
                greatest = max(q[k], greatest);
                variation += abs(q[k] - q[k - 1]);
              }
            const Number ends = q[0] + q[8];
            const Number best =
              (ends + 4. * ((q[1] + q[3]) + (q[5] + q[7])) + 2. * (q[2] + q[4] + q[6])) *
              (1. / 24.);
            const std::array<Number, n_findings> own = {
              max(-least, greatest),
              abs((ends + 4. * q[4]) * (1. / 6.) - best),
              abs((ends + 4. * (q[2] + q[6]) + 2. * q[4]) * (1. / 12.) - best),
              variation - most_plain_variation * (greatest - least)};
            for (int k = 0; k < n_findings; ++k)
              largest[k] = max(Pack(own[k]), largest[k]);
          });
        });
        for (int k = 0; k < n_findings; ++k)
          {
            double &found = findings[(part * physics.n_components() + c) * n_findings + k];
            found = std::max(found, largest_lane(largest[k]));
          }
      }
  }
} // namespace tercet::internal
