#include <tercet/numerics/jacobian.h>
#include <tercet/sources/stiffness_probe.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  StiffnessProbe::StiffnessProbe(const SourceFormulas &source)
    : source(source)
    , rows(source.formulas, source.physics)
    , states(box_of({longest_stretch, 1, 1}), source.physics.n_components())
    , readings(box_of({longest_stretch, source.size() + 2, 1}), source.size())
    , nudges(longest_stretch)
    , square(1UL * source.size() * source.size() * lanes<Pack>)
  {}

  template <typename Number>
  Number StiffnessProbe::reading(const int i, const int row, const int k) const
  {
    return load<Number>(&readings.view()({i, row, 0}, k));
  }

  template <typename Number>
  Number StiffnessProbe::magnitude(const Stretch &stretch, const int i, const int k) const
  {
    // A variable near 0 counts as a share of its largest magnitude.
    constexpr double least_magnitude = 1e-3;
    // One that decays to underflow has no digits left for differences.
    constexpr double least_scale = 1e-280;
    const int c = source.components[k];
    const double scale = stretch.scales[c] > 0. ? std::max(stretch.scales[c], least_scale) : 0.;
    return max(abs(load<Number>(&stretch.stage.state(stretch.first, c) + i)),
               Number(least_magnitude * scale));
  }

  template <typename Number>
  Number StiffnessProbe::excess(const Stretch &stretch,
                                const int i,
                                const int k,
                                const Number &expected,
                                const Number &size) const
  {
    // A tenth is just below what the longest explicit substep does to a linear source.
    constexpr double most_change = 0.1;
    constexpr double least_effect = 1e-4;
    const auto start = reading<Number>(i, at_start(), k);
    const Number miss = abs(reading<Number>(i, at_end(), k) - start - expected);
    const Number allowed =
      max(most_change * size, (least_effect / stretch.stage.dt) * magnitude<Number>(stretch, i, k));
    return select(miss <= allowed || !(abs(start) < Number(HUGE_VAL)), Number(0.), Number(1.));
  }

  template <typename Number>
  Number StiffnessProbe::suspicion(const Stretch &stretch, const int i) const
  {
    Number sum(0.);
    for (int k = 0; k < source.size(); ++k)
      sum += excess<Number>(stretch, i, k, Number(0.), abs(reading<Number>(i, at_start(), k)));
    return sum;
  }

  template <typename Number>
  Number StiffnessProbe::switching(const Stretch &stretch, const int i, const int k) const
  {
    Number expected(0.);
    Number size = abs(reading<Number>(i, at_start(), k));
    for (int j = 0; j < source.size(); ++j)
      {
        const Number part =
          reading<Number>(i, j, k) * (stretch.stage.dt * reading<Number>(i, at_start(), j));
        const Number finite = select(abs(part) < Number(HUGE_VAL), part, Number(0.));
        expected += finite;
        size += abs(finite);
      }
    return excess<Number>(stretch, i, k, expected, size);
  }

  /// The traces of a matrix's powers are the sums of its eigenvalues' powers. Unlike a norm,
  /// they do not depend on the variables' units.
  template <typename Number>
  Number StiffnessProbe::stiffness(const int i)
  {
    const int m = source.size();
    const auto entry = [&](const int k, const int j) {
      const auto slope = reading<Number>(i, j, k);
      return select(abs(slope) < Number(HUGE_VAL), slope, Number(0.));
    };
    if (m == 1)
      return abs(entry(0, 0));

    const auto squared = [&](const int k, const int j) {
      return &square[(k * m + j) * lanes<Number>];
    };
    for (int k = 0; k < m; ++k)
      for (int j = 0; j < m; ++j)
        {
          Number sum(0.);
          for (int l = 0; l < m; ++l)
            sum += entry(k, l) * entry(l, j);
          store(sum, squared(k, j));
        }

    std::array<Number, 3> traces = {Number(0.), Number(0.), Number(0.)};
    for (int k = 0; k < m; ++k)
      {
        traces[0] += load<Number>(squared(k, k));
        for (int j = 0; j < m; ++j)
          {
            traces[1] += load<Number>(squared(k, j)) * entry(j, k);
            traces[2] += load<Number>(squared(k, j)) * load<Number>(squared(j, k));
          }
      }

    // Even powers miss the three roots of a cycle, which the third finds. The margin keeps it
    // out of other cases.
    constexpr double odd_margin = 1.5;
    const Number rate = sqrt(max(abs(traces[0]), sqrt(abs(traces[2]))));
    const auto is_cycle = abs(traces[1]) > odd_margin * rate * rate * rate;
    return any(is_cycle) ? select(is_cycle,
                                  lane_by_lane([](const double cube) { return std::cbrt(cube); },
                                               abs(traces[1])),
                                  rate)
                         : rate;
  }

  template <typename Change>
  void StiffnessProbe::read(const Stretch &stretch, const Change &change)
  {
    const Box row = box_of({stretch.count, 1, 1});
    const View own = states.view();
    const Place &place = stretch.stage.place;
    copy_cells(stretch.stage.state, row, source.physics.n_components(), own, stretch.first);
    change(own);
    source.to_primitive(own, row);
    rows.try_out(points_of(
      place.centres, place.time, stretch.first, stretch.count, own({}), own.component_stride));
  }

  void StiffnessProbe::take_trial_step(const Stretch &stretch)
  {
    const auto keep_in = [&](const int row) {
      for (int k = 0; k < source.size(); ++k)
        std::copy_n(rows[k], stretch.count, &readings.view()({0, row, 0}, k));
    };
    read(stretch, [](const View &) {});
    keep_in(at_start());
    read(stretch, [&](const View &own) {
      for (int k = 0; k < source.size(); ++k)
        for_each_once(stretch.count,
                      [dt = stretch.stage.dt,
                       rate = &readings.view()({0, at_start(), 0}, k),
                       q = &own({}, source.components[k])](auto number, const int i) {
                        using Number = decltype(number);
                        store<Number>(load<Number>(q + i) + dt * load<Number>(rate + i), q + i);
                      });
    });
    keep_in(at_end());
  }

  void StiffnessProbe::differentiate(const Stretch &stretch)
  {
    constexpr double relative_increment = 0x1p-20;
    const auto nudged = [&](const int j, double) {
      if (j >= 0)
        read(stretch, [&](const View &own) {
          for_each_once(
            stretch.count, [&, q = &own({}, source.components[j])](auto number, const int i) {
              using Number = decltype(number);
              // What a step adds counts as a size too. Away from 0, mirror images get the same
              // slopes.
              const Number size = max(stretch.stage.dt * abs(reading<Number>(i, at_start(), j)),
                                      magnitude<Number>(stretch, i, j));
              const Number nudge = times_sign(relative_increment * size, load<Number>(q + i));
              store(nudge, &nudges[i]);
              store<Number>(load<Number>(q + i) + nudge, q + i);
            });
        });
      return [this, j](const int k) -> const double * {
        return j < 0 ? &readings.view()({0, at_start(), 0}, k) : rows[k];
      };
    };
    find_jacobian(
      Differences::forward,
      stretch.count,
      source.size(),
      nudged,
      [&](int) { return nudges.data(); },
      readings.view());
  }

  void StiffnessProbe::report_stiffness(const int i, TermRates &rates)
  {
    const auto rate = stiffness<double>(i);
    if (!(rate > rates.stiffness))
      return;
    const int m = source.size();
    int stiffest = 0;
    for (int k = 1; k < m; ++k)
      if (std::abs(square[k * (m + 1)]) > std::abs(square[stiffest * (m + 1)]))
        stiffest = k;
    rates.stiffness = rate;
    rates.stiff_key = &source.formulas[stiffest].key;
    rates.oscillates = m > 1 && square[stiffest * (m + 1)] < 0.;
  }

  void StiffnessProbe::judge(const Stretch &stretch, const bool only_suspects, TermRates &rates)
  {
    differentiate(stretch);
    for_each_once(stretch.count, [&](auto number, const int i) {
      using Number = decltype(number);
      const auto counts = only_suspects ? suspicion<Number>(stretch, i) : Number(1.);
      for (int k = 0; k < source.size() && rates.switching_key == nullptr; ++k)
        if (any(counts * switching<Number>(stretch, i, k) > Number(0.)))
          rates.switching_key = &source.formulas[k].key;
      if (any(counts > Number(0.) && stiffness<Number>(i) > Number(rates.stiffness)))
        for (int lane = i; lane < i + lanes<Number>; ++lane)
          if (!only_suspects || suspicion<double>(stretch, lane) > 0.)
            report_stiffness(lane, rates);
    });
  }

  void StiffnessProbe::examine(const BlockStage &stage, const Box &cells, TermRates &rates)
  {
    for_each_stretch(cells, [&](const Index &first, const int count) {
      const Stretch stretch = {stage, first, count, rates.scales};
      take_trial_step(stretch);
      judge(stretch, false, rates);
    });
  }

  void
  StiffnessProbe::examine_if_suspect(const BlockStage &stage, const Box &cells, TermRates &rates)
  {
    for_each_stretch(cells, [&](const Index &first, const int count) {
      const Stretch stretch = {stage, first, count, rates.scales};
      take_trial_step(stretch);
      bool has_suspect = false;
      for_each_once(count, [&](auto number, const int i) {
        using Number = decltype(number);
        has_suspect |= any(suspicion<Number>(stretch, i) > Number(0.));
      });
      if (has_suspect)
        judge(stretch, true, rates);
    });
  }
} // namespace tercet::internal
