#include <tercet/base/sweep.h>
#include <tercet/base/text.h>
#include <tercet/problem/step_method.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/inflow_step_limit.h>
#include <tercet/stepping/term_step_limit.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  TermStepLimit::TermStepLimit(const Problem &problem)
    : problem(problem)
  {
    const Physics &physics = problem.physics;
    physics.alarms.scales.resize(physics.n_components());
    if (!physics.flux_varies_in_time && !physics.source_varies_in_time)
      return;

    findings.resize(4UL * physics.n_components() * n_findings);
    for (int k = 0; k < n_readings; ++k)
      readings.emplace_back(problem.mesh.cells(), physics.n_components() + 2);
  }

  StepLength TermStepLimit::limit(const Moment &now, const double rate, const double stop)
  {
    const Physics &physics = problem.physics;
    const auto limits = [](const auto &term) { return term->limits_steps; };
    const bool has_terms = std::any_of(physics.terms.begin(), physics.terms.end(), limits);
    const double by_waves = longest_step(problem, rate);
    StepLength step = {by_waves, StepCause::waves, by_waves};
    if (!has_terms && readings.empty())
      return step;

    const Timings::Scope scope(problem.timings, Timings::kernel);
    std::vector<double> &scales = physics.alarms.scales;
    if (physics.has_source || !readings.empty())
      {
        std::fill(scales.begin(), scales.end(), 0.);
        for (int b = 0; b < problem.mesh.n_blocks(); ++b)
          for_each_box_of(
            &Band::gas, problem.solid, b, problem.mesh.cells(), [&](const Box &cells) {
              physics.raise_scales(now.state[b].view(), cells, scales.data());
            });
        problem.mesh.communicator().max(scales.data(), physics.n_components());
      }

    if (has_terms)
      limit_by_terms(now, rate, stop - now.time, step);
    const double whole = std::min(step.allowed, stop - now.time);
    if (readings.empty() || !(whole > 0.))
      return step;
    if (const double dt = limit_by_time(now, whole); dt != whole)
      step.shorten(dt, StepCause::law_in_time);
    return step;
  }

  void TermStepLimit::limit_by_terms(const Moment &now,
                                     const double rate,
                                     const double horizon,
                                     StepLength &step)
  {
    const Physics &physics = problem.physics;
    physics.alarms.stiffness = 0.;
    std::array<double, 2> rates = {};
    for (int b = 0; b < problem.mesh.n_blocks(); ++b)
      {
        BlockStage stage;
        stage.widths = now.widths.of_block(b);
        stage.place = now.widths.place(b, now.time);
        stage.state = now.state[b].view();
        stage.dt = std::min(step.by_waves, horizon);
        for (const auto &term : physics.terms)
          for_each_box_of(
            &Band::gas, problem.solid, b, problem.mesh.cells(), [&](const Box &cells) {
              rates[0] = std::max(rates[0], term->largest_rate(stage, cells));
            });
      }
    rates[1] = physics.alarms.stiffness;
    problem.mesh.communicator().max(rates.data(), rates.size());

    step.shorten(longest_step(problem, rate + rates[0]),
                 rates[0] > rate ? StepCause::diffusion : StepCause::waves);
    const double stiff = stiff_share() / rates[1];
    if (stiff < std::min(step.allowed, horizon) && first_cause.empty())
      first_cause = problem.mesh.communicator().first_text(
                      physics.alarms.stiffness == rates[1] ? *physics.alarms.stiff_key : "") +
                    " is stiff: at t = " + to_text(now.time) + " it acts within a time of " +
                    to_text(1. / rates[1], 3) + ",\nand so shortens the step to " +
                    to_text(stiff, 3) + ".";
    step.shorten(stiff, StepCause::source);
  }

  double TermStepLimit::limit_by_time(const Moment &now, double dt)
  {
    const double end_time = problem.settings.end_time;
    if (problem.physics.flux_varies_in_time)
      {
        // Where the speeds pass through 0, steps would stop shrinking with the cells, and lose an
        // order. So while they change quickly, a quarter of their peak in the run counts.
        const double present = rate_at(now, now.time);
        if (std::abs(rate_at(now, now.time + dt) - present) >= 0.02 * present)
          for (int k = 0; k < 16; ++k)
            {
              const double golden = 0.6180339887498949 * k;
              dt =
                std::min(dt,
                         longest_step(
                           problem, 0.25 * rate_at(now, (golden - std::floor(golden)) * end_time)));
            }
      }

    const double unhindered = dt;
    while (dt > 1e-6 * end_time)
      {
        // A long step is also read piece by piece, lest it pass over a pulse.
        const auto n_pieces = static_cast<int>(std::ceil(64. * dt / end_time));
        bool suffices = is_followed(now, now.time, dt);
        for (int k = 0; k < n_pieces && n_pieces > 1 && suffices; ++k)
          suffices = is_followed(now, now.time + k * (dt / n_pieces), dt / n_pieces);
        if (suffices && keeps_pace(now, dt))
          break;
        dt *= 0.5;
      }

    if (dt < 0.1 * unhindered && dt < 1e-4 * end_time && first_cause.empty())
      first_cause = "The law changes so quickly at t = " + to_text(now.time) +
                    " that it shortens the step to " + to_text(dt, 3) + ".";
    return dt;
  }

  bool TermStepLimit::keeps_pace(const Moment &now, const double dt) const
  {
    for (const double share : {0.5, 1.})
      if (problem.physics.flux_varies_in_time &&
          dt * rate_at(now, now.time + share * dt) > 1.1 * courant_number(problem))
        return false;
    return true;
  }

  double TermStepLimit::rate_at(const Moment &now, const double time) const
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

  bool TermStepLimit::is_followed(const Moment &now, const double start, const double dt)
  {
    const Physics &physics = problem.physics;
    const int n = physics.n_components();
    std::fill(findings.begin(), findings.end(), 0.);
    for (int part = 0; part < 4; ++part)
      if (part < 3 ? part < physics.dimension() && physics.flux_varies_in_time
                   : physics.source_varies_in_time)
        for (int b = 0; b < problem.mesh.n_blocks(); ++b)
          read_block(now, b, part, start, dt);
    problem.mesh.communicator().max(findings.data(), static_cast<int>(findings.size()));

    const double end_time = problem.settings.end_time;
    for (int i = 0; i < 4 * n; ++i)
      {
        const double *found = &findings[i * n_findings];
        const int part = i / n;
        const double length = part < physics.dimension()
                                ? problem.mesh.axis(part).mean_width(problem.mesh.finest_level())
                                : 1.;
        const double allowed =
          1e-5 * (found[size] + 1e-3 * physics.alarms.scales[i % n] * length / end_time);

        // No step follows a jump or a kink in time, and so those get a short one and no more.
        const bool is_smooth = found[fine_miss] < found[coarse_miss] / 8.;
        const bool misses = std::max(found[coarse_miss], found[fine_miss]) > allowed;
        if (misses && (dt > end_time / 1024. || is_smooth || found[wiggle] > allowed))
          return false;
      }
    return true;
  }

  void TermStepLimit::read_block(
    const Moment &now, const int b, const int part, const double start, const double dt)
  {
    const Physics &physics = problem.physics;
    const Box &cells = problem.mesh.cells();
    for (int k = 0; k < n_readings; ++k)
      {
        const Place place = now.widths.place(b, start + dt * k / (n_readings - 1));
        if (part < 3)
          physics.point_fluxes(now.state[b].view(), cells, part, place, readings[k].view());
        else
          readings[k].set_to_zero();
        for (std::size_t t = 0; t < physics.terms.size() && part == 3; ++t)
          for_each_box_of(&Band::gas, problem.solid, b, cells, [&](const Box &box) {
            physics.terms[t]->add_point_sources(
              now.state[b].view(), box, place, readings[k].view());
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
              variation - 2.2 * (greatest - least)};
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
