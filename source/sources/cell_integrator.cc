#include <tercet/formulas/linear_relations.h>
#include <tercet/sources/cell_integrator.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A step's error, as a share of each variable.
    constexpr double relative_tolerance = 1e-5;

    /// A variable near 0 counts as the first share of what it starts from or is pushed by, and as
    /// the second of its largest magnitude in the domain.
    constexpr double least_share_of_own = 1e-3;
    constexpr double least_share_of_scale = 1e-9;
    constexpr double least_size = 1e-100;

    /// A step of this share of the span is taken whatever its error.
    constexpr double least_share_of_span = 1e-14;

    /// Enough for some hundred turns of an oscillation. Beyond that, the whole step is halved.
    constexpr int most_tries = 20000;

    /// The next step over the last one. Square roots give the same bits everywhere.
    Pack step_factor(const Pack &error)
    {
      constexpr double safety = 0.85;
      constexpr double least = 0.1;
      constexpr double most = 8.;
      const Pack fourth_root = sqrt(sqrt(error));
      const Pack factor = safety / (fourth_root * sqrt(sqrt(fourth_root)));
      return select(factor > Pack(least), min(factor, Pack(most)), Pack(least));
    }

    /// Only a lambda takes the position, the time and the state.
    bool has_opaque_call(const Formula &formula)
    {
      const std::vector<int> numbers = formula.graph->needs(formula.node);
      return std::any_of(numbers.begin(), numbers.end(), [&](const int number) {
        return (*formula.graph)[number].arguments.size() > first_variable;
      });
    }
  } // namespace

  CellIntegrator::CellIntegrator(const SourceFormulas &source)
    : rates(source)
    , y(source.size())
    , most_added(y)
    , has_settled(no_lanes())
    , m(source.size())
    , model(rates)
    , sliding(rates, model)
    , relations(linear_relations(without_keys(source.formulas)))
    , knows_relations(m == 1 || std::none_of(source.formulas.begin(),
                                             source.formulas.end(),
                                             [](const KeyedFormula &own) {
                                               return has_opaque_call(own.formula);
                                             }))
    , least_sizes(m)
    , sizes(m)
    , tolerances(m)
    , next(m)
    , is_held(m)
    , stages{y, y, y, y}
    , directions(relations.size(), y)
    , defects(static_cast<int>(relations.size()))
  {}

  Lanes CellIntegrator::solve(const Lanes &wanted, const double *scales)
  {
    const std::vector<int> &components = rates.source.components;
    const Pack span(rates.span);
    for (int k = 0; k < m; ++k)
      y[k] = rates.start[components[k]];
    rates.find_sizes(y, Pack(0.), least_sizes);
    for (int k = 0; k < m; ++k)
      {
        least_sizes[k] =
          max(least_share_of_own * max(least_sizes[k], abs(rates.push[components[k]])),
              Pack(std::max(least_share_of_scale * scales[components[k]], least_size)));
        most_added[k] = is_held[k] = Pack(0.);
      }

    Pack time(0.);
    Pack h = span;
    Lanes is_active = wanted;
    has_settled = no_lanes();
    for (int tries = 0; tries < most_tries && any(is_active); ++tries)
      {
        // A step may grow by this factor to reach the end, rather than leave a sliver.
        constexpr double stretch = 1.1;
        const Lanes is_last = stretch * h >= span - time;
        h = select(is_active, select(is_last, span - time, h), Pack(0.));
        find_tolerances(time);
        freeze_resting(time, h, scales);
        model.build(y, time, h, sizes, is_held);
        const Trial trial = try_step(time, h);

        const Lanes is_least = h <= least_share_of_span * span;
        Lanes is_taken =
          is_active && trial.is_sound && (is_least || (trial.error <= Pack(1.) && !trial.is_stuck));
        Pack factor = select(trial.is_sound, step_factor(trial.error), step_factor(Pack(HUGE_VAL)));
        const Lanes looks_again = trial.is_stuck && !is_taken;
        if (const Lanes may_slide = is_active && !is_taken && !looks_again; any(may_slide))
          {
            const Lanes slides = sliding.take({time, h, y, tolerances, scales}, may_slide, next);
            factor = select(slides, step_factor(Pack(0.)), factor);
            is_taken = is_taken || slides;
            has_settled = has_settled || slides;
          }

        time = select(is_taken, select(is_last, span, time + h), time);
        const Lanes has_failed = is_active && is_least && !is_taken && !looks_again;
        Pack trace(0.);
        for (int k = 0; k < m; ++k)
          {
            const int c = components[k];
            y[k] = select(is_taken || has_failed, next[k], y[k]);
            most_added[k] =
              max(abs(y[k] - (rates.start[c] + time / span * rates.push[c])), most_added[k]);
            trace += model.slope(k, k);
          }
        has_settled = has_settled || (is_taken && span * trace < Pack(-1.));

        is_active = is_active && time < span && !has_failed;
        h = select(looks_again, h, max(factor * h, least_share_of_span * span));
      }
    restore_relations();
    return wanted && time == span;
  }

  void CellIntegrator::find_tolerances(const Pack &time)
  {
    rates.find_sizes(y, time, sizes);
    for (int k = 0; k < m; ++k)
      {
        sizes[k] = max(sizes[k], least_sizes[k]);
        tolerances[k] = relative_tolerance * sizes[k];
      }
  }

  void CellIntegrator::evaluate_at(const Pack &time)
  {
    rates.put(0, next, time);
    rates.evaluate(1);
  }

  /// Rodas3, an L-stable Rosenbrock method of third order whose last stage is its error (Sandu et
  /// al., Atmospheric Environment 31, 1997).
  CellIntegrator::Trial CellIntegrator::try_step(const Pack &time, const Pack &h)
  {
    auto &[k1, k2, k3, k4] = stages;
    const Pack half = 0.5 * h;
    Trial trial = {Pack(0.), model.factorise(half), no_lanes()};

    for (int k = 0; k < m; ++k)
      k1[k] = half * (model.start_rates[k] + 0.5 * model.drift[k]);
    model.solve(k1);
    for (int k = 0; k < m; ++k)
      {
        k2[k] = half * (model.start_rates[k] + 1.5 * model.drift[k]) + 2. * k1[k];
        k4[k] = 2. * k1[k];
        next[k] = y[k] + k4[k];
      }
    model.solve(k2);

    evaluate_at(time + h);
    trial.is_stuck = is_stuck(h);
    for (int k = 0; k < m; ++k)
      k3[k] = half * rates.rate(0, k) + 0.5 * (k1[k] - k2[k]);
    model.solve(k3);
    for (int k = 0; k < m; ++k)
      next[k] += k3[k];

    trial.error = error_if_softened(time, h);
    for (int k = 0; k < m; ++k)
      k4[k] = half * rates.rate(0, k) + 0.5 * (k1[k] - k2[k]) - (4. / 3.) * k3[k];
    model.solve(k4);
    for (int k = 0; k < m; ++k)
      {
        next[k] += k4[k];
        const Pack size = max(sizes[k], abs(next[k]) - abs(y[k]));
        trial.error = max(abs(k4[k]) / (relative_tolerance * size), trial.error);
      }
    if (knows_relations)
      keep_signs(h);
    trial.is_sound = trial.is_sound && rates.are_admissible(next, time + h);
    return trial;
  }

  /// The method damps its own estimate of the error by the Jacobian. That is wrong if the step ends
  /// where the source is no longer stiff, as beyond the kink of max(T - 1, 0). Then the linear
  /// model's whole miss counts. Leaves the rates of `next` in slot 0.
  Pack CellIntegrator::error_if_softened(const Pack &time, const Pack &h)
  {
    constexpr double least_share_left = 0.25;
    Packs &change = stages[3];
    rates.put(0, next, time + h);
    for (int k = 0; k < m; ++k)
      {
        const Pack own = next[k];
        change[k] = own - y[k];
        next[k] = own + times_sign(model.increments[k], own);
        rates.put(1 + k, next, time + h);
        next[k] = own;
      }
    rates.evaluate(1 + m);

    Pack error(0.);
    for (int k = 0; k < m; ++k)
      {
        const Pack slope = abs(model.slope(k, k));
        const Lanes has_softened =
          h * slope > Pack(1.) && abs(rates.source_rate(1 + k, k) - rates.source_rate(0, k)) <
                                    least_share_left * slope * model.increments[k];
        const Pack miss = h * abs(rates.rate(0, k) - model.predicted(k, change));
        error = max(select(has_softened, miss / tolerances[k], Pack(0.)), error);
      }
    return error;
  }

  /// See Trial::is_stuck. The last stage holds the change to the state that has just been read.
  Lanes CellIntegrator::is_stuck(const Pack &h)
  {
    constexpr double most_increments = 1e3;
    constexpr double least_misfit = 0.1;
    const Packs &change = stages[3];
    Lanes found = no_lanes();
    for (int k = 0; k < m; ++k)
      {
        const Pack held_back = abs(model.slope(k, k) * change[k]);
        const Pack misfit = abs(rates.rate(0, k) - model.predicted(k, change));
        const Pack near = most_increments * model.increments[k];
        const Lanes is_new = abs(change[k]) < near && h * held_back > tolerances[k] &&
                             h * misfit > tolerances[k] && misfit > least_misfit * held_back &&
                             h * abs(model.slope(k, k)) > Pack(1.);
        is_held[k] =
          select(is_new || (is_held[k] > Pack(0.) && abs(y[k]) < near), Pack(1.), Pack(0.));
        found = found || is_new;
      }
    return found;
  }

  /// Friction by u/|u| holds gas at a point around which the rate has no limit, so no step can stay
  /// there. Variables that are 0 within the tolerance are frozen instead, if a small move either
  /// way is driven back, and makes no difference to the others.
  void CellIntegrator::freeze_resting(const Pack &time, const Pack &h, const double *scales)
  {
    constexpr double share_of_push = 1e-8;
    constexpr double share_of_scale = 1e-10;
    const std::vector<int> &components = rates.source.components;
    const auto rests = [&](const int k) {
      return abs(y[k]) < max(tolerances[k], Pack(share_of_scale * scales[components[k]]));
    };
    Lanes holds = no_lanes();
    for (int k = 0; k < m; ++k)
      {
        rates.is_frozen[k] = Pack(0.);
        holds = holds || (rests(k) && abs(rates.push[components[k]]) > Pack(0.));
      }
    if (!any(holds))
      return;

    // Along the push at the step's two ends, and against it.
    for (int slot = 0; slot < 3; ++slot)
      {
        for (int k = 0; k < m; ++k)
          next[k] = select(rests(k),
                           (slot < 2 ? share_of_push : -share_of_push) * rates.push[components[k]],
                           y[k]);
        rates.put(slot, next, slot == 1 ? time + h : time);
      }
    rates.evaluate(3);
    for (int k = 0; k < m; ++k)
      {
        const Pack &push = rates.push[components[k]];
        const auto stays = [&](const int slot) {
          return select(push == Pack(0.),
                        h * abs(rates.rate(slot, k)) - tolerances[k],
                        times_sign(rates.rate(slot, k), push)) < Pack(0.);
        };
        holds =
          holds && ((rests(k) && stays(0) && stays(1) &&
                     times_sign(rates.rate(2, k), push) * abs(push) >= Pack(0.)) ||
                    (!rests(k) && h * abs(rates.rate(2, k) - rates.rate(0, k)) <= tolerances[k]));
      }
    for (int k = 0; k < m; ++k)
      rates.is_frozen[k] = select(holds && rests(k), Pack(1.), Pack(0.));
  }

  /// A long step takes what decays a little beyond 0. Within the tolerance, the same amount on the
  /// near side is as accurate, and is no negative fuel.
  void CellIntegrator::keep_signs(const Pack &h)
  {
    for (int k = 0; k < m; ++k)
      {
        const Lanes has_crossed =
          times_sign(next[k], y[k]) < Pack(0.) && abs(next[k]) < min(tolerances[k], abs(y[k]));
        next[k] = select(has_crossed && h * model.slope(k, k) < Pack(-1.), -next[k], next[k]);
      }
  }

  /// Round-off in the Jacobian, times the stiffness, spoils the sums that the source keeps. This
  /// restores them by the least relative changes.
  void CellIntegrator::restore_relations()
  {
    // A larger change would come from dividing round-off by a trace, and might turn its sign.
    // A gas's tracers may take that risk within the tolerance, since their sum must hold.
    const bool is_gas = rates.source.physics.info.is_fluid;
    const double most_change = is_gas ? 1. / relative_tolerance : 0.5;
    const auto weight = [&](const int k) {
      return is_gas ? max(abs(next[k]), tolerances[k]) : abs(next[k]);
    };
    const auto dot = [&](const Packs &a, const Packs &b) {
      Pack sum(0.);
      for (int k = 0; k < m; ++k)
        sum += a[k] * b[k];
      return sum;
    };
    next = y;
    for (std::size_t a = 0; a < relations.size(); ++a)
      {
        Packs &direction = directions[a];
        defects[a] = Pack(0.);
        for (int k = 0; k < m; ++k)
          {
            const int c = rates.source.components[k];
            direction[k] = relations[a][k] * weight(k);
            defects[a] += relations[a][k] * ((next[k] - rates.start[c]) - rates.push[c]);
          }
        // Twice, since what is left of a direction may be less than the round-off of the first
        // time.
        for (std::size_t pass = 0; pass < 2 * a; ++pass)
          {
            const std::size_t b = pass < a ? pass : pass - a;
            const Pack overlap = dot(direction, directions[b]);
            for (int k = 0; k < m; ++k)
              direction[k] -= overlap * directions[b][k];
            defects[a] -= overlap * defects[b];
          }

        const Pack length = sqrt(dot(direction, direction));
        const Pack inverse =
          select(abs(defects[a]) <= most_change * length && length > Pack(least_size),
                 1. / length,
                 Pack(0.));
        defects[a] *= inverse;
        for (int k = 0; k < m; ++k)
          {
            direction[k] *= inverse;
            y[k] -= weight(k) * direction[k] * defects[a];
          }
      }
  }
} // namespace tercet::internal
