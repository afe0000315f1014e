#pragma once

#include <tercet/water/shallow_water.h>

// The flux through a face at which the bed may jump. The water on the lower bed is lifted onto the
// higher one, the two meet there, and the step takes up the rest of its momentum. doc/water.md has
// the reasons.
namespace tercet::internal
{
  /// A face is shut while the water over its higher bed is thinner than this. That is above the
  /// round-off of a surface, and below the thinnest face of a wet cell.
  inline constexpr double shut_depth = 0.1 * dry_depth;

  /// The water on one side of a face. Its velocity is the one across the face.
  template <typename Number>
  struct WaterSide
  {
    Number h;
    Number u;
  };

  /// What passes a face, and what the bed adds to the momentum for the cell on either side.
  template <typename Number>
  struct WaterFlux
  {
    Number mass;
    Number momentum;
    Number below;
    Number above;
    /// The lesser of the two depths that meet.
    Number least_depth;
  };

  /// Keeps a quotient finite where there is no water.
  inline constexpr double tiny_divisor = 1e-100;

  /// Gives a face that lies within a rarefaction the exact flux, which is that of critical water.
  /// HLL would let too much through a dam that has just broken.
  template <typename Number>
  void take_critical_flow(const double g,
                          const WaterSide<Number> &l,
                          const WaterSide<Number> &r,
                          const Number &c_left,
                          const Number &c_right,
                          WaterFlux<Number> &flux)
  {
    // Between two fans these invariants would give the water u = (left + right)/2 and c = (left -
    // right)/4.
    const Number left = l.u + 2. * c_left;
    const Number right = r.u - 2. * c_right;
    const auto is_supercritical = 2. * abs(left + right) > left - right;
    if (__builtin_expect(!any(is_supercritical), true))
      return;

    const auto in_left_fan = l.u < c_left && left > Number(0.) && left + 3. * right > Number(0.);
    const auto in_right_fan =
      -r.u < c_right && right < Number(0.) && right + 3. * left < Number(0.);
    const auto in_fan = is_supercritical && (in_left_fan || in_right_fan);
    const Number u = (1. / 3.) * select(in_left_fan, left, right);
    const Number mass = (1. / g) * (u * u * u);
    flux.mass = select(in_fan, mass, flux.mass);
    flux.momentum = select(in_fan, 1.5 * (mass * u), flux.momentum);
  }

  /// HLL with Einfeldt's speeds (SIAM J. Numer. Anal. 25, 1988), which holds a standing jump.
  template <typename Number>
  WaterFlux<Number> level_flux(
    const double g, WaterSide<Number> l, WaterSide<Number> r, Number c_left, Number c_right)
  {
    if (__builtin_expect(!all(min(l.h, r.h) > Number(shut_depth)), false))
      {
        const auto is_open = max(l.h, r.h) > Number(shut_depth);
        const auto drop_if_dry = [&](WaterSide<Number> &water, Number &c) {
          const auto counts = is_open && water.h > Number(0.);
          water = {select(counts, water.h, Number(0.)), select(counts, water.u, Number(0.))};
          c = select(counts, c, Number(0.));
        };
        drop_if_dry(l, c_left);
        drop_if_dry(r, c_right);
      }

    // All speeds are times this sum, which spares a division. The one of sound is Newton's first
    // step to Roe's, and exceeds that by 6 % at most.
    const Number sum = c_left + c_right;
    const Number u_left = l.u * sum;
    const Number u_right = r.u * sum;
    const Number u = c_left * l.u + c_right * r.u;
    const Number c = 0.5 * (sum * sum) + 0.25 * ((c_left - c_right) * (c_left - c_right));
    const Number slowest = min(min(u_left - c_left * sum, u - c), Number(0.));
    const Number fastest = max(max(u_right + c_right * sum, u + c), Number(0.));
    const Number scale = 1. / max((fastest - slowest) * sum, Number(tiny_divisor));

    // What each side sends is a multiple of its depth, so a dry one sends exactly nothing.
    const Number from_left = fastest * (l.h * (u_left - slowest));
    const Number from_right = slowest * (r.h * (u_right - fastest));
    const Number pressure = fastest * (l.h * l.h) - slowest * (r.h * r.h);
    WaterFlux<Number> flux = {
      (from_left - from_right) * scale,
      ((from_left * l.u - from_right * r.u) + ((0.5 * g) * sum) * pressure) * scale,
      Number(0.),
      Number(0.),
      min(l.h, r.h)};
    take_critical_flow(g, l, r, c_left, c_right, flux);
    return flux;
  }

  /// A step of `height`, seen from the water at its foot. Velocities towards it are positive.
  template <typename Number>
  class BedStep
  {
  public:
    BedStep(const double g,
            const WaterSide<Number> &low,
            const WaterSide<Number> &high,
            const Number &height)
      : g(g)
      , height(height)
      , foot(after_reflection(low, high))
      , top(lifted())
    {}

    const WaterSide<Number> &on_top() const { return top; }

    /// For the cell at the foot, if `mass` passes. Water that moves away gains the speed of its
    /// fall only as far as any comes down.
    Number force(const Number &mass) const
    {
      const Number q = foot.h * foot.u;
      const Number passing = top.h * top.u;
      const Number pressure = (0.5 * g) * ((foot.h - top.h) * (foot.h + top.h));
      const Number level = max(foot.h - height, Number(0.));
      const Number at_rest = (0.5 * g) * ((foot.h - level) * (foot.h + level));
      const Number fed = min(max(mass / min(q, Number(-tiny_divisor)), Number(0.)), Number(1.));
      return select(q >= Number(0.),
                    pressure + (q * foot.u - passing * top.u),
                    at_rest + fed * ((pressure + passing * (foot.u - top.u)) - at_rest));
    }

  private:
    Number head(const WaterSide<Number> &water) const
    {
      return water.h + (0.5 / g) * (water.u * water.u);
    }

    /// Subcritical water feels the step before it reaches it. This sends back the wave that linear
    /// theory gives, up to the step's own height. So small waves get their exact flux, and lose
    /// energy.
    WaterSide<Number> after_reflection(const WaterSide<Number> &low,
                                       const WaterSide<Number> &high) const
    {
      const Number h = max(low.h, Number(tiny_divisor));
      const Number c = sqrt(g * h);
      const Number c_high = sqrt(g * high.h);
      const Number q = low.h * low.u;
      const Number q_high = high.h * high.u;
      const Number excess = max(head(low) - height, Number(0.)) - head(high);
      const Number linear = (c_high * q + c * (q_high + c_high * excess)) / (c + c_high);

      // No more comes down than a critical flow carries.
      const Number fan = max(2. * c_high - high.u, Number(0.));
      const Number most =
        select(high.u + c_high < Number(0.), -q_high, (1. / (27. * g)) * (fan * fan * fan));

      const Number inverse = 1. / h;
      const Number share = max(1. - (low.u * low.u) * (inverse * (1. / g)), Number(0.));
      const Number highest = min(height, 0.5 * low.h);
      const Number rise =
        min(max(share * (q - max(linear, -most)) * (c * inverse * (1. / g)), -highest), highest);
      const Number depth = low.h + rise;
      return {depth, (q - c * rise) / max(depth, Number(tiny_divisor))};
    }

    /// Keeps the discharge and the head. If the head is too low for that, the flow is critical.
    WaterSide<Number> lifted() const
    {
      const Number left = max(head(foot) - height, Number(0.));
      const Number critical = (2. / 3.) * left;
      const Number q = foot.h * foot.u;
      const Number k = (0.5 / g) * (q * q);
      const auto is_choked = k + k >= critical * critical * critical;
      const auto is_slow = foot.u * foot.u < g * foot.h;

      // Newton's method on h + k/h² = left closes in from the side of the foot's own regime.
      constexpr int iterations = 4;
      Number h = select(is_choked, Number(1.), select(is_slow, foot.h - height, foot.h));
      const Number own_k = select(is_choked, Number(0.), k);
      for (int i = 0; i < iterations; ++i)
        {
          const Number cube = h * h * h;
          const Number slope = cube - (own_k + own_k);
          h = (left * cube - 3. * own_k * h) /
              times_sign(max(abs(slope), Number(tiny_divisor)), slope);
          h = select(is_slow, max(h, critical), min(h, critical));
        }
      return {
        select(is_choked, critical, h),
        select(is_choked, times_sign(sqrt(g * critical), q), q / max(h, Number(tiny_divisor)))};
    }

    double g;
    Number height;
    WaterSide<Number> foot;
    WaterSide<Number> top;
  };

  /// The depth of water that stands above the bed beyond a face, which is higher by `step`.
  template <typename Number>
  Number depth_over(const Number &h, const Number &step)
  {
    return max(h - max(step, Number(0.)), Number(0.));
  }

  /// `step` is the bed above the face less that below it. `sounds` are √(g h) of each side's
  /// depth_over().
  template <typename Number>
  WaterFlux<Number> water_flux(const double g,
                               const WaterSide<Number> &l,
                               const WaterSide<Number> &r,
                               const Number &step,
                               const std::array<Number, 2> &sounds)
  {
    // Steps below this share of the depth, as on any smooth bed, keep the velocity instead of the
    // discharge (Audusse et al., SIAM J. Sci. Comput. 25, 2004).
    constexpr double small_step = 1. / 256.;
    WaterSide<Number> left = {depth_over(l.h, step), l.u};
    WaterSide<Number> right = {depth_over<Number>(r.h, -step), r.u};
    const Number below = (0.5 * g) * ((l.h - left.h) * (l.h + left.h));
    const Number above = (0.5 * g) * ((r.h - right.h) * (r.h + right.h));

    const auto rises = step > Number(0.);
    const Number low_depth = select(rises, l.h, r.h);
    const auto is_step = abs(step) > small_step * low_depth && low_depth > Number(0.);
    if (__builtin_expect(!any(is_step), true))
      {
        WaterFlux<Number> flux = level_flux(g, left, right, sounds[0], sounds[1]);
        flux.below = below;
        flux.above = above;
        return flux;
      }

    const BedStep<Number> bed_step(g,
                                   {low_depth, select(rises, l.u, -r.u)},
                                   {select(rises, r.h, l.h), select(rises, r.u, -l.u)},
                                   abs(step));
    const WaterSide<Number> &top = bed_step.on_top();
    const auto lifts_left = is_step && rises;
    const auto lifts_right = is_step && !rises;
    left = {select(lifts_left, top.h, left.h), select(lifts_left, top.u, left.u)};
    right = {select(lifts_right, top.h, right.h), select(lifts_right, -top.u, right.u)};
    WaterFlux<Number> flux =
      level_flux<Number>(g, left, right, sqrt(g * left.h), sqrt(g * right.h));
    const Number force = bed_step.force(select(rises, flux.mass, -flux.mass));
    flux.below = select(lifts_left, force, below);
    flux.above = select(lifts_right, force, above);
    return flux;
  }

  template <typename Number>
  std::array<Number, 2>
  sounds_at(const double g, const Number &left, const Number &right, const Number &step)
  {
    return {sqrt(g * depth_over(left, step)), sqrt(g * depth_over<Number>(right, -step))};
  }

  /// The depth, the discharges, the bed and the force of a face, as the face pass writes them.
  template <typename Number, int dim>
  using WaterFace = State<Number, dim + 3>;

  /// What takes divisions and roots, for either side in turn: the velocity across the face, that
  /// along it, and the speed of sound.
  template <int dim, typename Number>
  State<Number, 6> speeds_at_faces(const double g,
                                   const WaterFace<Number, dim> &l,
                                   const WaterFace<Number, dim> &r,
                                   const int d)
  {
    const Number h_left = max(l[0], Number(tiny_divisor));
    const Number h_right = max(r[0], Number(tiny_divisor));
    const Number inverse = 1. / (h_left * h_right);
    const Number inverse_left = inverse * h_right;
    const Number inverse_right = inverse * h_left;
    const auto sounds = sounds_at<Number>(g, l[0], r[0], r[dim + 1] - l[dim + 1]);
    return {l[1 + d] * inverse_left,
            r[1 + d] * inverse_right,
            l[dim - d] * inverse_left,
            r[dim - d] * inverse_right,
            sounds[0],
            sounds[1]};
  }

  /// The fluxes of the variables, and then the additions for the cells below and above.
  template <int dim, typename Number>
  State<Number, dim + 3> flux_between_faces(const double g,
                                            const WaterFace<Number, dim> &l,
                                            const WaterFace<Number, dim> &r,
                                            const State<Number, 6> &speeds,
                                            const int d,
                                            Number &least_depth)
  {
    const WaterFlux<Number> across = water_flux<Number>(
      g, {l[0], speeds[0]}, {r[0], speeds[1]}, r[dim + 1] - l[dim + 1], {speeds[4], speeds[5]});
    State<Number, dim + 3> flux;
    flux[0] = across.mass;
    flux[1 + d] = across.momentum;
    if constexpr (dim == 2)
      flux[2 - d] = across.mass * select(across.mass > Number(0.), speeds[2], speeds[3]);
    flux[dim + 1] = across.below + l[dim + 2];
    flux[dim + 2] = across.above + r[dim + 2];
    least_depth = across.least_depth;
    return flux;
  }

  /// A cell's average in the place of one of its faces.
  template <int dim>
  WaterFace<double, dim> face_of_average(const double *cell, const std::ptrdiff_t stride)
  {
    WaterFace<double, dim> face = {};
    for (int c = *cell > dry_depth ? 0 : dim + 1; c <= dim + 1; ++c)
      face[c] = cell[c * stride];
    return face;
  }
} // namespace tercet::internal
