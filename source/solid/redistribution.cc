#include <tercet/solid/redistribution.h>

namespace tercet::internal
{
  Redistribution::Redistribution(const Band &band, const BandGas &gas)
    : band(band)
    , gas(gas)
    , gains((band.members.size() + 1) * gas.stride)
    , changes(stencil_offsets(gas.dimension).size() + 1)
    , offsets(changes.size())
  {}

  template <typename Reader>
  Pack Redistribution::pool_mean(const Band::Pool &pool, const Reader &value_of) const
  {
    const auto part = [&](const int place) {
      return place == pool.end - pool.first
               ? Pack(0.)
               : band.members[pool.first + place].weight * value_of(place);
    };
    return part(0) + stencil_sum(static_cast<int>(pool.places.size()),
                                 [&](const int k) { return part(pool.places[k]); });
  }

  bool
  Redistribution::find_offsets(const Band::Pool &pool, const BandLines &lines, const double *mean)
  {
    // A sliver's own slopes would only hand its old value back to it, so the pool takes the mean of
    // its members'. Those of the primitive variables leave a contact's pressure and velocity
    // uniform.
    const int count = pool.end - pool.first;
    double calm = 1.;
    for (int m = pool.first; m < pool.end; ++m)
      calm = std::min(calm, lines.calm(band.members[m].fit));
    std::array<PaddedState, 3> slopes;
    for (int d = 0; d < gas.dimension; ++d)
      gas.for_each_pack([&](const int c) {
        const auto slope_of = [&](const int k) {
          const Band::Member &member = band.members[pool.first + k];
          return member.stretch[d] * load<Pack>(lines.slopes(member.fit, d) + c);
        };
        store<Pack>(calm * pool_mean(pool, slope_of), &slopes[d][c]);
      });

    PaddedState middle;
    gas.to_primitive(mean, middle.data());
    for (int k = 0; k < count; ++k)
      {
        std::array<double, 5> w = {};
        for (int c = 0; c <= gas.energy(); ++c)
          w[c] = middle[c] +
                 dot_product({slopes[0][c], slopes[1][c], gas.dimension == 3 ? slopes[2][c] : 0.},
                             band.members[pool.first + k].point);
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
        std::array<double, 5> q = {};
        for (int c = 0; c <= gas.energy(); ++c)
          q[c] = mean[c] + offsets[k][c];
        if (!(q[0] > 0.25 * mean[0] &&
              gas.pressure<double>(q.data(), 1) > 0.25 * middle[gas.energy()]))
          return false;
        // All members get the pool's mass fractions, which keeps those within their bounds.
        for (int c = gas.energy() + 1; c < gas.n; ++c)
          offsets[k][c] = offsets[k][0] * (mean[c] / mean[0]);
      }
    return true;
  }

  void Redistribution::find_gains(const Band::Pool &pool,
                                  const BandLines &lines,
                                  const ConstView rates,
                                  const double dt,
                                  const bool mixes)
  {
    // All is reckoned from the old state of the pool's own cell, so a uniform one keeps its bits.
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
    const bool has_slopes = mixes && count > 1 && find_offsets(pool, lines, mean.data());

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

  void Redistribution::hold_steady(const BandLines &lines)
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
