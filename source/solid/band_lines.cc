#include <tercet/solid/band_lines.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A cell is in a shock if -h ∇·u exceeds a share of the speed of sound. The flattening is 1 up
    /// to a share of 0.01, and falls linearly to 0 at 0.05.
    constexpr double flattening_intercept = 1.25;
    constexpr double flattening_ramp = 0.04;

    /// The share of its slopes that a cell keeps in a shock.
    double share_in_shock(const Band::Fit &fit)
    {
      // With its full slopes, this reconstruction makes a shock steeper than the kernel does, and
      // the shock overshoots where the two meet.
      constexpr double away_from_walls = 0.5;
      if (fit.outer_points.empty())
        return away_from_walls;
      // At a single wall, flatten() removes the normal slope and the rest stays. In a corner, or at
      // a side, no direction is safe.
      return fit.normal == Point{} ? 0. : 1.;
    }
  } // namespace

  BandLines::BandLines(const Band &band, const BandGas &gas)
    : band(band)
    , gas(gas)
    , states(band.sources.size() * gas.stride)
    , primitives(states.size())
    , isentropic_factors(band.sources.size())
    , all_slopes(band.fits.size() * gas.dimension * gas.stride)
    , shock_flattenings(band.fits.size())
    , crossing_shocks(band.fits.size())
  {
    std::fill_n(&is_of_flow[1], gas.energy(), 1.);
    is_positive[gas.energy()] = 1.;
  }

  void BandLines::prepare_for_diffusion(const bool has_noslip_walls)
  {
    walls.resize(has_noslip_walls ? band.stencils.size() : 0);
    diffusivities.resize(band.fits.size());
    excesses.resize(2 * band.fits.size() * gas.stride);
  }

  void BandLines::fit(const ConstView state, const ConstView marks)
  {
    for (std::size_t s = 0; s < band.sources.size(); ++s)
      {
        const double *cell = state(band.sources[s]);
        double *q = &states[s * gas.stride];
        for (int c = 0; c < gas.n; ++c)
          q[c] = cell[c * state.component_stride];
        gas.to_primitive(q, &primitives[s * gas.stride]);
        isentropic_factors[s] = gas.isentropic_factor(primitives[s * gas.stride + gas.energy()]);
      }

    for (std::size_t f = 0; f < band.fits.size(); ++f)
      {
        const Band::Fit &fit = band.fits[f];
        double *slope = &all_slopes[f * gas.dimension * gas.stride];
        std::array<Excess, std::tuple_size_v<PaddedState> / lanes<Pack>> found;
        gas.for_each_pack([&](const int c) {
          const Excess &excess = found[c / lanes<Pack>] = find_slopes(fit, c, slope + c);
          if (excesses.empty())
            return;
          store(excess.below, &excesses[2 * f * gas.stride + c]);
          store(excess.above, &excesses[(2 * f + 1) * gas.stride + c]);
        });

        crossing_shocks[f] = find_crossing_shocks(fit);
        const bool is_marked = marks && *marks(band.sources[fit.source]) > 0.;
        shock_flattenings[f] = is_marked ? 0. : find_shock_flattening(fit, slope);
        const double scale =
          is_marked ? 0. : shock_flattenings[f] + (1. - shock_flattenings[f]) * share_in_shock(fit);
        PaddedState factors;
        gas.for_each_pack([&](const int c) {
          if (shock_flattenings[f] < 1.)
            flatten(fit, shock_flattenings[f], slope + c);
          store<Pack>(limiter(fit, c, found[c / lanes<Pack>], slope + c), &factors[c]);
        });
        for (const TracerGroup &group : gas.tracer_groups)
          limit_together(group, fit, slope, factors);
        gas.for_each_pack([&](const int c) {
          for (int d = 0; d < gas.dimension; ++d)
            store<Pack>((scale * load<Pack>(&factors[c])) * load<Pack>(slope + d * gas.stride + c),
                        slope + d * gas.stride + c);
        });
      }
  }

  void BandLines::limit_together(const TracerGroup &group,
                                 const Band::Fit &fit,
                                 const double *slope,
                                 PaddedState &factors) const
  {
    for (int d = 0; d < gas.dimension; ++d)
      if (!is_level<double>(
            group,
            [&](const int c) { return slope[d * gas.stride + c]; },
            [&](const int c) { return primitive(fit.source)[c]; }))
        return;
    share_least_factor(
      group,
      [&](const int c) -> double & { return factors[c]; },
      [&](const int c) {
        double largest = 0.;
        for (int d = 0; d < gas.dimension; ++d)
          largest = std::max(largest, std::abs(slope[d * gas.stride + c]));
        return largest;
      });
  }

  /// Reduces only the slope towards the wall. Without the slope along it, the wall's cells would
  /// smear a passing shock more than their neighbours do.
  void BandLines::flatten(const Band::Fit &fit, const double shock_flattening, double *slope) const
  {
    const Pack towards_wall = (1. - shock_flattening) * change(slope, fit.normal_step);
    for (int d = 0; d < gas.dimension; ++d, slope += gas.stride)
      store<Pack>(load<Pack>(slope) - towards_wall * fit.normal[d], slope);
  }

  double BandLines::plain_slope(const int fit, const int d, const int c) const
  {
    const std::vector<Band::Fit::Neighbour> &neighbours = band.fits[fit].neighbours;
    const double own = primitive(band.fits[fit].source)[c];
    return stencil_sum(static_cast<int>(neighbours.size()), [&](const int k) {
      return (primitive(neighbours[k].source)[c] - own) * neighbours[k].weights[d];
    });
  }

  double BandLines::find_shock_flattening(const Band::Fit &fit, const double *slope) const
  {
    Point stretching = {};
    for (int d = 0; d < gas.dimension; ++d)
      stretching[d] = slope[d * gas.stride + 1 + d];
    const double *w = primitive(fit.source);
    const double compression =
      -dot_product(stretching, fit.width_ratios) - fit.width_over_radius * w[2];
    if (compression <= 0.)
      return 1.;
    const double sound = std::sqrt(gas.squared_sound_speed(w));
    return std::clamp(flattening_intercept - compression / (flattening_ramp * sound), 0., 1.);
  }

  BandLines::Excess BandLines::find_slopes(const Band::Fit &fit, const int c, double *slope) const
  {
    const auto count = static_cast<int>(fit.neighbours.size());
    const auto own = load<Pack>(primitive(fit.source) + c);
    std::array<Pack, 26> excess;
    Pack above(0.);
    Pack below(0.);
    for (int k = 0; k < count; ++k)
      {
        const int source = fit.neighbours[k].source;
        const Pack to_own_pressure =
          select(load<Pack>(&is_density[c]) > Pack(0.),
                 Pack(isentropic_factors[fit.source] / isentropic_factors[source]),
                 Pack(1.));
        excess[k] = to_own_pressure * load<Pack>(primitive(source) + c) - own;
        above = max(excess[k], above);
        below = max(-excess[k], below);
      }
    for (int d = 0; d < gas.dimension; ++d)
      store<Pack>(
        stencil_sum(count, [&](const int k) { return excess[k] * fit.neighbours[k].weights[d]; }),
        slope + d * gas.stride);

    for (int k = fit.stencils[0]; k < fit.stencils[1] && !walls.empty() && c <= gas.energy(); ++k)
      if (band.stencils[k].normal != Point{})
        {
          PaddedState w;
          std::copy_n(primitive(fit.source), gas.stride, w.begin());
          std::copy_n(walls[k].velocity.begin(), gas.dimension, &w[1]);
          w[0] = walls[k].temperature == adiabatic ? w[0] : w[gas.energy()] / walls[k].temperature;
          above = max(load<Pack>(&w[c]) - own, above);
          below = max(own - load<Pack>(&w[c]), below);
        }
    return {above, below};
  }

  /// Barth and Jespersen's limiter. Values may exceed their neighbours' range by a `slack`, as a
  /// share of that range. Density and pressure fall below the least neighbour by at most the share
  /// `loss` of it, and so stay positive.
  Pack BandLines::limiter(const Band::Fit &fit,
                          const int c,
                          const Excess &excess,
                          const double *slope) const
  {
    const auto own = load<Pack>(primitive(fit.source) + c);
    const Pack &above = excess.above;
    const Pack &below = excess.below;
    Pack factor(1.);
    const auto limit = [&](const std::vector<Point> &points, const Pack &slack, const double loss) {
      Pack rise(0.);
      Pack fall(0.);
      for (const Point &point : points)
        {
          const Pack difference = change(slope, point);
          rise = max(difference, rise);
          fall = max(-difference, fall);
        }
      const Pack room = slack * (above + below);
      const Pack room_below =
        select(load<Pack>(&is_positive[c]) > Pack(0.), min(room, loss * (own - below)), room);
      factor = min(select(rise > above + room, (above + room) / rise, factor), factor);
      factor = min(select(fall > below + room_below, (below + room_below) / fall, factor), factor);
    };

    // Between cells, smooth data exceed the range only by their curvature, so a little slack for
    // velocity and pressure keeps the order. Walls and sides lie beyond all neighbours, so there
    // the slack is the whole range.
    constexpr double inner_slack = 0.02;
    constexpr double inner_loss = 0.02;
    constexpr double outer_loss = 0.5;
    const auto of_flow = load<Pack>(&is_of_flow[c]);
    limit(fit.inner_points, inner_slack * of_flow, inner_loss);
    if (!fit.outer_points.empty())
      limit(fit.outer_points,
            fit.is_at_side ? of_flow : of_flow + load<Pack>(&is_density[c]),
            outer_loss);
    return factor;
  }

  unsigned BandLines::find_crossing_shocks(const Band::Fit &fit) const
  {
    unsigned axes = 0;
    for (int d = 0; d < gas.dimension; ++d)
      {
        const double a = primitive(fit.neighbours[2 * d].source)[gas.energy()];
        const double b = primitive(fit.neighbours[2 * d + 1].source)[gas.energy()];
        axes |= std::max(a, b) > shock_ratio * std::min(a, b) ? 1U << d : 0U;
      }
    return axes;
  }
} // namespace tercet::internal
