#include <tercet/sources/stage_sources.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Lanes beyond the count repeat the last value.
    Pack load_some(const double *values, const int count)
    {
      return count == lanes<Pack>
               ? load<Pack>(values)
               : gather<Pack>([&](const int lane) { return values[std::min(lane, count - 1)]; });
    }

    void store_some(const Pack &pack, const int count, double *values)
    {
      if (count == lanes<Pack>)
        return store(pack, values);
      std::array<double, lanes<Pack>> all = {};
      store(pack, all.data());
      std::copy_n(all.begin(), count, values);
    }

    double lane_of(const Pack &pack, const int lane)
    {
      return largest_lane(select(lane_numbers<Pack>() == Pack(lane), pack, Pack(-HUGE_VAL)));
    }
  } // namespace

  StageSources::StageSources(const Settings &settings, const Physics &physics)
    : source(settings, physics)
    , integrator(source)
    , given(physics.n_components())
    , background(given)
    , kept(source.size())
    , result(kept)
  {}

  std::optional<Index> StageSources::advance(const Task &task, const Box &cells)
  {
    std::optional<Index> failure;
    for_each_stretch(cells, [&](const Index &first, const int count) {
      integrator.rates.locate(task.place, first, count);
      for (int i = 0; i < count && !failure; i += lanes<Pack>)
        if (const Lanes is_done =
              advance_pack(task, {moved(first, 0, i), i, std::min(lanes<Pack>, count - i)});
            !all(is_done))
          {
            const auto lane = static_cast<int>(
              -largest_lane(select(is_done, Pack(-HUGE_VAL), -lane_numbers<Pack>())));
            failure = moved(first, 0, i + lane);
            report_failure(task, *failure, lane);
          }
    });
    return failure;
  }

  Lanes StageSources::advance_pack(const Task &task, const Cells &cells)
  {
    CellRates &rates = integrator.rates;
    const auto read = [&](const ConstView &view, const int c) {
      return load_some(&view(cells.first, c), cells.count);
    };
    const auto solve = [&](const Lanes &wanted, const double span) {
      rates.start_time = task.place.time + (task.span - span);
      rates.span = span;
      rates.begin(cells.i, task.background ? &background : nullptr);
      return integrator.solve(wanted, task.scales);
    };

    for (int c = 0; c < source.physics.n_components(); ++c)
      {
        rates.start[c] = read(task.start, c);
        given[c] = read(task.result, c);
        rates.push[c] = given[c] - rates.start[c];
        if (task.background)
          background[c] = read(task.background, c);
      }
    for (int k = 0; k < size(); ++k)
      {
        kept[k] = task.weight > 0. ? task.weight * read(task.added, k) : Pack(0.);
        rates.push[source.components[k]] -= kept[k];
      }
    Lanes is_done = solve(all_lanes(), task.span);
    result = integrator.y;

    if (const Lanes needs_split = !is_done || is_overdrawn(); any(needs_split))
      {
        rates.start = given;
        std::fill(rates.push.begin(), rates.push.end(), Pack(0.));
        is_done = solve(needs_split, task.own_span) || !needs_split;
        for (int k = 0; k < size(); ++k)
          result[k] = select(needs_split, integrator.y[k], result[k]);
      }

    for (int k = 0; k < size(); ++k)
      {
        const int c = source.components[k];
        store_some(kept[k] + (result[k] - given[c]), cells.count, &task.added(cells.first, k));
        store_some(result[k], cells.count, &task.result(cells.first, c));
      }
    return is_done;
  }

  Lanes StageSources::is_overdrawn()
  {
    // The source takes back what it gave an earlier stage, if the even push never sets it off.
    constexpr double least_share_kept = 0.1;
    constexpr double least_share_of_state = 1e-3;
    CellRates &rates = integrator.rates;
    Lanes has_given = no_lanes();
    Lanes was_idle = all_lanes();
    Lanes is_pushed_on = no_lanes();
    const auto added = [&](const int k) {
      return (result[k] - given[source.components[k]]) + kept[k];
    };
    const auto goes_with_push = [&](const int k) {
      return times_sign(rates.push[source.components[k]], added(k)) > Pack(0.) &&
             abs(added(k)) > Pack(0.);
    };
    for (int k = 0; k < size(); ++k)
      {
        has_given = has_given || abs(kept[k]) > least_share_of_state * abs(result[k]);
        was_idle = was_idle && integrator.most_added[k] <= least_share_kept * abs(kept[k]);
        is_pushed_on = is_pushed_on || (integrator.has_settled && goes_with_push(k));
      }
    Lanes found = has_given && was_idle;

    // Or it takes back so much of a tracer that its fraction leaves those of the start and the
    // stage.
    for (int k = 0; k < size(); ++k)
      if (const int c = source.components[k];
          c >= source.physics.n_components() - source.physics.info.n_tracers)
        {
          const Pack back = times_sign(Pack(-1.), kept[k]);
          found =
            found || (abs(kept[k]) > Pack(0.) && back * (result[k] - given[c]) > Pack(0.) &&
                      back * (result[k] / given[0] - rates.start[c] / rates.start[0]) > Pack(0.));
        }
    if (!any(is_pushed_on))
      return found;

    // Or the push goes on where the source has already stopped, or turned back.
    rates.put(0, result, Pack(rates.span));
    rates.evaluate(1);
    for (int k = 0; k < size(); ++k)
      found = found || (integrator.has_settled && goes_with_push(k) &&
                        times_sign(rates.source_rate(0, k), added(k)) <= Pack(0.));
    return found;
  }

  /// If a formula is not finite there, this puts its key into the log of faults.
  void StageSources::report_failure(const Task &task, const Index &cell, const int lane)
  {
    const int n = source.physics.n_components();
    std::vector<double> state(n);
    std::vector<double> rates(n);
    for (int c = 0; c < n; ++c)
      state[c] = lane_of(given[c], lane);
    Place place = task.place;
    place.time += task.span;
    source.physics.terms.case_source->add_point_sources(dense_view(state.data(), box_at(cell)),
                                                        box_at(cell),
                                                        place,
                                                        dense_view(rates.data(), box_at(cell)));
  }
} // namespace tercet::internal
