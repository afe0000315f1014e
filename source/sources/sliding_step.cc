#include <tercet/sources/sliding_step.h>

namespace tercet::internal
{
  SlidingStep::SlidingStep(CellRates &rates, LinearModel &model)
    : rates(rates)
    , model(model)
    , m(rates.source.size())
    , jumps(m)
    , low(m)
    , high(m)
    , middle(m)
    , change(m)
    , end(m)
    , end_rates(m)
    , beyond(m)
    , rates_beyond(m)
    , errors(m)
  {}

  void SlidingStep::try_shares(const Task &task, const Packs &shares)
  {
    for (int k = 0; k < m; ++k)
      change[k] = task.h * ((model.start_rates[k] + model.drift[k]) + shares[k] * jumps[k]);
    model.solve(change);
    for (int k = 0; k < m; ++k)
      end[k] = task.y[k] + change[k];
    rates.put(0, end, task.time + task.h);
    rates.evaluate(1);
    for (int k = 0; k < m; ++k)
      end_rates[k] = rates.rate(0, k);
  }

  Lanes SlidingStep::lacks(const int k, const Packs &shares) const
  {
    return (end_rates[k] - model.predicted(k, change)) / jumps[k] > shares[k];
  }

  Lanes SlidingStep::take(const Task &task, Lanes wanted, Packs &result)
  {
    wanted = wanted && model.factorise(task.h);
    for (int k = 0; k < m; ++k)
      {
        jumps[k] = low[k] = Pack(0.);
        high[k] = Pack(1.);
        middle[k] = Pack(0.5);
      }
    try_shares(task, low);
    for (int k = 0; k < m; ++k)
      {
        const Pack jump = end_rates[k] - model.predicted(k, change);
        jumps[k] = select(task.h * abs(jump) > task.tolerances[k], jump, Pack(0.));
      }

    // With the whole jump, some rate must come back to the near side.
    try_shares(task, high);
    Lanes returns = no_lanes();
    for (int k = 0; k < m; ++k)
      returns = returns || (abs(jumps[k]) > Pack(0.) && !lacks(k, middle));
    wanted = wanted && returns;
    if (!any(wanted))
      return wanted;
    bisect(task, wanted);
    return finish(task, wanted, result);
  }

  void SlidingStep::bisect(const Task &task, const Lanes &wanted)
  {
    // The state is to lie far nearer to the jump than a step's error. A variable that has come to
    // rest at 0 has only its largest magnitude to go by.
    constexpr double share_of_tolerance = 0.01;
    constexpr double share_of_scale = 1e-12;
    constexpr int bits_of_double = 53;
    double width = 1.;
    for (int halving = 0; halving < bits_of_double; ++halving, width *= 0.5)
      {
        Lanes is_wide = no_lanes();
        for (int k = 0; k < m; ++k)
          {
            const double least = share_of_scale * task.scales[rates.source.components[k]];
            is_wide = is_wide || width * task.h * abs(jumps[k]) >
                                   max(share_of_tolerance * task.tolerances[k], Pack(least));
            middle[k] = 0.5 * (low[k] + high[k]);
          }
        is_wide = is_wide && wanted;
        if (!any(is_wide))
          return;
        try_shares(task, middle);
        for (int k = 0; k < m; ++k)
          {
            const Lanes needs_more = lacks(k, middle);
            low[k] = select(is_wide && needs_more, middle[k], low[k]);
            high[k] = select(is_wide && !needs_more, middle[k], high[k]);
          }
      }
  }

  Lanes SlidingStep::finish(const Task &task, Lanes wanted, Packs &result)
  {
    // Across a true jump, the two last tries differ far more in their rates than in their states.
    constexpr double least_steepness = 100.;
    try_shares(task, low);
    beyond = end;
    rates_beyond = end_rates;
    try_shares(task, high);

    Lanes slides = no_lanes();
    Pack calmer_beyond(0.);
    for (int k = 0; k < m; ++k)
      {
        const Pack jump = task.h * abs(rates_beyond[k] - end_rates[k]);
        const Lanes has_jump =
          jump > task.tolerances[k] && jump > least_steepness * abs(beyond[k] - end[k]);
        slides = slides || has_jump;
        const Pack source = rates.source_rate(0, k);
        calmer_beyond += select(
          has_jump,
          (abs(source) - 2. * abs(source + (rates_beyond[k] - end_rates[k]))) / task.tolerances[k],
          Pack(0.));

        // The other rates take their true values, and the trapezoidal rule tells their errors.
        middle[k] =
          select(has_jump,
                 Pack(0.),
                 task.h * (end_rates[k] - model.predicted(k, change) - high[k] * jumps[k]));
        errors[k] =
          select(has_jump, Pack(0.), 0.5 * task.h * (end_rates[k] - model.start_rates[k]));
      }
    model.solve(middle);
    model.solve(errors);

    // On the side where the source is off, the next stage may have nothing to do.
    for (int k = 0; k < m; ++k)
      {
        wanted = wanted && abs(errors[k]) <= task.tolerances[k];
        beyond[k] += middle[k];
        end[k] += middle[k];
      }
    const Lanes stays_beyond =
      calmer_beyond > Pack(0.) && rates.are_admissible(beyond, task.time + task.h);
    for (int k = 0; k < m; ++k)
      end[k] = select(stays_beyond, beyond[k], end[k]);
    wanted = wanted && slides && rates.are_admissible(end, task.time + task.h);
    for (int k = 0; k < m; ++k)
      result[k] = select(wanted, end[k], result[k]);
    return wanted;
  }
} // namespace tercet::internal
