#include <tercet/solid/redistribution.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  Redistribution::Redistribution(const Band &band, const BandGas &gas)
    : band(band)
    , gas(gas)
    , gains((band.members.size() + 1) * gas.stride)
    , changes(stencil_offsets(gas.dimension).size() + 1)
    , spreads(changes.size())
    , offsets(changes.size())
  {}

  template <typename Reader>
  auto Redistribution::pool_mean(const Band::Pool &pool, const Reader &value_of) const
  {
    using Number = decltype(value_of(0));
    const auto part = [&](const int place) {
      return place == pool.end - pool.first
               ? Number(0.)
               : band.members[pool.first + place].weight * value_of(place);
    };
    return part(0) + stencil_sum(static_cast<int>(pool.places.size()),
                                 [&](const int k) { return part(pool.places[k]); });
  }

  template <typename Reader, typename Weigher>
  double Redistribution::keep_differences(const Band::Pool &pool,
                                          const int c,
                                          const double middle,
                                          double share,
                                          const std::optional<ValueRange> &range,
                                          const Reader &value_of,
                                          const Weigher &weight_of)
  {
    const int count = pool.end - pool.first;
    const double first = value_of(0);
    for (int k = 0; k < count; ++k)
      spreads[k][c] = share > 0. ? value_of(k) - first : 0.;
    if (share == 0.)
      return 0.;

    const double centre =
      pool_mean(pool, [&](const int k) { return weight_of(k) * spreads[k][c]; });
    double least = 0.;
    double greatest = 0.;
    for (int k = 0; k < count; ++k)
      {
        least = std::min(least, spreads[k][c]);
        greatest = std::max(greatest, spreads[k][c]);
      }
    const auto limit = [&](const double extreme, const double bound) {
      if (extreme != centre)
        share = std::clamp((bound - (middle - first)) / (extreme - centre), 0., share);
    };
    limit(least, range ? range->least - first : least);
    limit(greatest, range ? range->greatest - first : greatest);
    for (int k = 0; k < count; ++k)
      spreads[k][c] = share * (spreads[k][c] - centre);
    return share;
  }

  double Redistribution::rise_to(const Band::Member &member, const int c) const
  {
    return dot_product({slopes[0][c], slopes[1][c], slopes[2][c]}, member.point);
  }

  double Redistribution::mixed(const Band::Member &member,
                               const int c,
                               const double old,
                               const double share) const
  {
    return share * old + (1. - share) * rise_to(member, c);
  }

  /// It is 1 - u · flushing_rates / c. Sound crosses less than a cell in a stage, so the members
  /// mix at least as fast as the flow replaces the gas in the pool's own cell. Diffusion counts as
  /// the speed at which it passes that cell's gas.
  double Redistribution::kept_share(const Band::Pool &pool,
                                    const BandLines &lines,
                                    const double diffusivity) const
  {
    const Band::Member &own = band.members[pool.first];
    Point speeds = {};
    for (int d = 0; d < gas.dimension; ++d)
      speeds[d] = std::abs(lines.primitive(own.source)[1 + d]) +
                  diffusivity * pool.flushing_rates[d] / band.fits[own.fit].widths[d];
    return shock_flattening *
           std::max(1. - dot_product(speeds, pool.flushing_rates) / sound_speed, 0.);
  }

  void Redistribution::limit_density_slope(const Band::Pool &pool, const double density)
  {
    // From the pool's centroid to a member's, as a share of the pool's density.
    constexpr double most_rise = 0.25;
    double largest = 0.;
    for (int k = pool.first; k < pool.end; ++k)
      largest = std::max(largest, std::abs(rise_to(band.members[k], 0)));
    for (int d = 0; d < gas.dimension && largest > most_rise * density; ++d)
      slopes[d][0] *= most_rise * density / largest;
  }

  void
  Redistribution::spread_gas(const Band::Pool &pool, const BandLines &lines, const double *middle)
  {
    const int count = pool.end - pool.first;
    const int p = gas.energy();
    const Band::Member *members = &band.members[pool.first];

    // A sliver's own slopes would only hand its old value back to it, so the pool takes the mean of
    // its members'.
    shock_flattening = 1.;
    double squared_sound = 0.;
    for (int k = 0; k < count; ++k)
      {
        const double *w = lines.primitive(members[k].source);
        shock_flattening = std::min(shock_flattening, lines.shock_flattening(members[k].fit));
        squared_sound = std::max(squared_sound, gas.squared_sound_speed(w));
      }
    sound_speed = std::sqrt(squared_sound);
    for (int d = 0; d < gas.dimension; ++d)
      gas.for_each_pack([&](const int c) {
        const auto slope_of = [&](const int k) {
          return members[k].stretch[d] * load<Pack>(lines.slopes(members[k].fit, d) + c);
        };
        store<Pack>(shock_flattening * pool_mean(pool, slope_of), &slopes[d][c]);
      });
    for (int k = 0; k < count; ++k)
      for (int c = 1; c <= p; ++c)
        spreads[k][c] = rise_to(members[k], c);

    const bool conducts = lines.conducts;
    if (conducts)
      limit_density_slope(pool, middle[0]);
    const double share =
      kept_share(pool, lines, conducts ? lines.diffusivities[members[0].fit][0] : 0.);
    const double isentropic_factor = share > 0. || conducts ? gas.isentropic_factor(middle[p]) : 1.;
    const auto compression = [&](const int k) {
      return isentropic_factor / lines.isentropic_factor(members[k].source);
    };
    std::optional<ValueRange> range;
    for (int k = 0; k < count && conducts; ++k)
      {
        const ValueRange around = lines.range_around(members[k].fit, 0);
        range = range.value_or(ValueRange::empty());
        range->include({compression(k) * around.least, compression(k) * around.greatest});
      }
    const auto density_of = [&](const int k) {
      const double old = lines.primitive(members[k].source)[0] * compression(k);
      return conducts ? mixed(members[k], 0, old, share) : old;
    };
    keep_differences(
      pool, 0, middle[0], conducts ? 1. : share, range, density_of, [](int) { return 1.; });
    for (int k = 0; k < count; ++k)
      spreads[k][0] =
        gas.slightly_compressed(middle[0] + spreads[k][0], middle[p], middle[p] + spreads[k][p]) -
        middle[0];

    // Rescale the densities and shift the velocities to match the pool's mass and momentum. An
    // equal correction of each density could swamp light gas beside dense gas.
    const double surplus = pool_mean(pool, [&](const int k) { return spreads[k][0]; });
    for (int k = 0; k < count; ++k)
      spreads[k][0] -= (middle[0] + spreads[k][0]) * (surplus / (middle[0] + surplus));
    for (int c = 1; c < p; ++c)
      {
        const double drift = pool_mean(
          pool, [&](const int k) { return (1. + spreads[k][0] / middle[0]) * spreads[k][c]; });
        for (int k = 0; k < count; ++k)
          spreads[k][c] -= drift;
      }
  }

  bool Redistribution::offset_gas(const Band::Pool &pool, const double *mean, const double *middle)
  {
    const int count = pool.end - pool.first;
    for (int k = 0; k < count; ++k)
      {
        std::array<double, 5> w = {};
        for (int c = 0; c <= gas.energy(); ++c)
          w[c] = middle[c] + spreads[k][c];
        gas.to_conserved(w.data(), offsets[k].data());
      }
    for (int k = count - 1; k >= 0; --k)
      for (int c = 0; c < gas.n; ++c)
        offsets[k][c] = c <= gas.energy() ? offsets[k][c] - offsets[0][c] : 0.;
    gas.for_each_pack([&](const int c) {
      const Pack bias = pool_mean(pool, [&](const int k) { return load<Pack>(&offsets[k][c]); });
      for (int k = 0; k < count; ++k)
        store<Pack>(load<Pack>(&offsets[k][c]) - bias, &offsets[k][c]);
    });

    for (int k = 0; k < count; ++k)
      {
        // Keeps the pressure well above 0. Below this share, all members take the pool's mean.
        constexpr double least_pressure_share = 0.25;
        std::array<double, 5> q = {};
        for (int c = 0; c <= gas.energy(); ++c)
          q[c] = mean[c] + offsets[k][c];
        if (!(q[0] > 0. &&
              gas.pressure<double>(q.data(), 1) > least_pressure_share * middle[gas.energy()]))
          return false;
      }
    return true;
  }

  void Redistribution::offset_tracers(const Band::Pool &pool,
                                      const BandLines &lines,
                                      const double *middle,
                                      const bool may_differ)
  {
    const int count = pool.end - pool.first;
    const Band::Member *members = &band.members[pool.first];
    // The background's own redistribution is subtracted, so that mass carries no tracer.
    const auto extra_mass = [&](const int k) {
      return steady_gains.empty()
               ? offsets[k][0]
               : offsets[k][0] - steady_gains[(pool.first + k) * gas.stride] / members[k].loan;
    };
    const auto fraction = [&](const int k, const int c) {
      return lines.primitive(members[k].source)[c];
    };
    const bool diffuse = lines.tracers_diffuse;
    const double kept =
      kept_share(pool, lines, diffuse ? lines.diffusivities[members[0].fit][1] : 0.);
    const double share = !may_differ ? 0. : diffuse ? 1. : kept;
    const auto value_of = [&](const int k, const int c) {
      return diffuse ? mixed(members[k], c, fraction(k, c), kept) : fraction(k, c);
    };
    const auto keep = [&](const int c, const double most) {
      std::optional<ValueRange> range;
      for (int k = 0; k < count && diffuse; ++k)
        {
          range = range.value_or(ValueRange::empty());
          range->include(lines.range_around(members[k].fit, c));
        }
      return keep_differences(
        pool,
        c,
        middle[c],
        most,
        range,
        [&](const int k) { return value_of(k, c); },
        [&](const int k) { return 1. + extra_mass(k) / middle[0]; });
    };
    PaddedState shares;
    for (int c = gas.energy() + 1; c < gas.n; ++c)
      shares[c] = keep(c, share);
    for (const TracerGroup &group : gas.tracer_groups)
      if (is_level<double>(
            group,
            [&](const int c) { return fraction(0, c) - middle[c]; },
            [&](const int c) { return middle[c]; }))
        {
          share_least_factor(
            group,
            [&](const int c) -> double & { return shares[c]; },
            [&](const int c) {
              double largest = 0.;
              for (int k = 1; k < count; ++k)
                largest = std::max(largest, std::abs(value_of(k, c) - value_of(0, c)));
              return largest;
            });
          for (const int c : group)
            keep(c, shares[c]);
        }

    for (int c = gas.energy() + 1; c < gas.n; ++c)
      {
        for (int k = 0; k < count; ++k)
          offsets[k][c] = extra_mass(k) * middle[c] + (middle[0] + extra_mass(k)) * spreads[k][c];
        const double bias = pool_mean(pool, [&](const int k) { return offsets[k][c]; });
        for (int k = 0; k < count; ++k)
          offsets[k][c] -= bias;
      }
  }

  void
  Redistribution::find_offsets(const Band::Pool &pool, const BandLines &lines, const double *mean)
  {
    PaddedState middle;
    gas.to_primitive(mean, middle.data());
    spread_gas(pool, lines, middle.data());
    const bool may_differ = offset_gas(pool, mean, middle.data());
    if (!may_differ)
      std::fill_n(offsets.begin(), pool.end - pool.first, PaddedState{});
    if (gas.n > gas.energy() + 1)
      offset_tracers(pool, lines, middle.data(), may_differ);
  }

  void Redistribution::find_gains(const Band::Pool &pool,
                                  const BandLines &lines,
                                  const ConstView rates,
                                  const double dt,
                                  const bool mixes)
  {
    // Work with differences from the old state of the pool's own cell, so that a uniform state
    // keeps its bits.
    const int count = pool.end - pool.first;
    const double *base = lines.conserved(band.members[pool.first].source);
    for (int k = 0; k < count; ++k)
      {
        const int source = band.members[pool.first + k].source;
        for (int c = 0; c < gas.n; ++c)
          changes[k][c] = (mixes ? lines.conserved(source)[c] - base[c] : 0.) +
                          (rates ? dt * rates(band.sources[source], c) : 0.);
      }

    PaddedState change;
    PaddedState mean;
    gas.for_each_pack([&](const int c) {
      const Pack pooled = pool_mean(pool, [&](const int k) { return load<Pack>(&changes[k][c]); });
      store<Pack>(pooled, &change[c]);
      store<Pack>(load<Pack>(base + c) + pooled, &mean[c]);
    });
    const bool has_slopes = mixes && count > 1;
    if (has_slopes)
      find_offsets(pool, lines, mean.data());

    for (int k = 0; k < count; ++k)
      gas.for_each_pack([&](const int c) {
        Pack gain = load<Pack>(&change[c]) + (has_slopes ? load<Pack>(&offsets[k][c]) : Pack(0.));
        if (k > 0)
          gain = band.members[pool.first + k].loan * (gain - load<Pack>(&changes[k][c]));
        const std::ptrdiff_t place = (pool.first + k) * gas.stride + c;
        if (mixes && !steady_gains.empty())
          gain -= load<Pack>(&steady_gains[place]);
        store<Pack>(gain, &gains[place]);
      });
  }

  void Redistribution::record_background(const BandLines &lines)
  {
    steady_gains.clear();
    for (const Band::Pool &pool : band.pools)
      find_gains(pool, lines, {}, 0., true);
    steady_gains = gains;
  }

  void Redistribution::finish(const BlockStage &stage, const BandLines &lines)
  {
    const double dt = stage.start ? stage.dt : 1.;
    for (const Band::Pool &pool : band.pools)
      find_gains(pool, lines, stage.result, dt, static_cast<bool>(stage.start));

    const std::ptrdiff_t stride = stage.result.component_stride;
    for (const Band::Cell &cell : band.cells)
      {
        const auto count = static_cast<int>(cell.memberships.size());
        PaddedState gain;
        gas.for_each_pack([&](const int c) {
          const auto gain_from = [&](const int k) {
            return load<Pack>(&gains[cell.memberships[k] * gas.stride + c]);
          };
          store<Pack>(count == 0   ? Pack(0.)
                      : count == 1 ? gain_from(0)
                                   : stencil_sum(count, gain_from),
                      &gain[c]);
        });

        const std::ptrdiff_t first = stage.result.offset(cell.index);
        for (int c = 0; c < gas.n; ++c)
          {
            const std::ptrdiff_t at = first + c * stride;
            double &result = stage.result.data[at];
            result = count == 1 ? gain[c] : dt * result + gain[c];
            if (const double *start = stage.start.data)
              result = start[at] + stage.weight * ((stage.state.data[at] - start[at]) + result);
          }
      }
  }
} // namespace tercet::internal
