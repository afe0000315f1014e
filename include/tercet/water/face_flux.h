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
  inline constexpr double least_divisor = 1e-100;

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
  WaterFlux<Number> level_flux(const double g, WaterSide<Number> l, WaterSide<Number> r)
  {
    const auto is_open = max(l.h, r.h) > Number(shut_depth);
    const auto as_it_counts = [&](const WaterSide<Number> &water) -> WaterSide<Number> {
      const auto counts = is_open && water.h > Number(0.);
      return {select(counts, water.h, Number(0.)), select(counts, water.u, Number(0.))};
    };
    l = as_it_counts(l);
    r = as_it_counts(r);
    const Number c_left = sqrt(g * l.h);
    const Number c_right = sqrt(g * r.h);
    const Number sum = c_left + c_right;
    const Number inverse = 1. / max(sum, Number(least_divisor));
    const Number u = (c_left * l.u + c_right * r.u) * inverse;

    // Newton's first step to Roe's speed of sound, which it exceeds by 6 % at most.
    const Number c = 0.5 * sum + 0.25 * ((c_left - c_right) * (c_left - c_right)) * inverse;
    const Number slowest = min(min(l.u - c_left, u - c), Number(0.));
    const Number fastest = max(max(r.u + c_right, u + c), Number(0.));
    const Number inverse_width = 1. / max(fastest - slowest, Number(least_divisor));

    // What each side sends is a multiple of its depth, so a dry one sends exactly nothing.
    const Number from_left = fastest * (l.h * (l.u - slowest));
    const Number from_right = slowest * (r.h * (r.u - fastest));
    const Number pressure = fastest * (l.h * l.h) - slowest * (r.h * r.h);
    WaterFlux<Number> flux = {(from_left - from_right) * inverse_width,
                              ((from_left * l.u - from_right * r.u) + (0.5 * g) * pressure) *
                                inverse_width,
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
      const Number fed = min(max(mass / min(q, Number(-least_divisor)), Number(0.)), Number(1.));
      return select(q >= Number(0.),
                    pressure + (q * foot.u - passing * top.u),
                    at_rest + fed * ((pressure + passing * (foot.u - top.u)) - at_rest));
    }

  private:
    Number head(const WaterSide<Number> &water) const
    {
      return water.h + (0.5 / g) * (water.u * water.u);
    }

    /// Subcritical water feels the step before it reaches it. This sends back the wave that linear theory gives, up to the step's own height. So small waves get their exact flux, and lose energy.
    WaterSide<Number> after_reflection(const WaterSide<Number> &low,
                                       const WaterSide<Number> &high) const
    {
      const Number h = max(low.h, Number(least_divisor));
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
      return {depth, (q - c * rise) / max(depth, Number(least_divisor))};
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
              times_sign(max(abs(slope), Number(least_divisor)), slope);
          h = select(is_slow, max(h, critical), min(h, critical));
        }
      return {
        select(is_choked, critical, h),
        select(is_choked, times_sign(sqrt(g * critical), q), q / max(h, Number(least_divisor)))};
    }

    double g;
    Number height;
    WaterSide<Number> foot;
    WaterSide<Number> top;
  };

  /// `step` is the bed above the face less that below it.
  template <typename Number>
  WaterFlux<Number> water_flux(const double g,
                               const WaterSide<Number> &l,
                               const WaterSide<Number> &r,
                               const Number &step)
  {
    // Steps below this share of the depth, as on any smooth bed, keep the velocity instead of the
    // discharge (Audusse et al., SIAM J. Sci. Comput. 25, 2004).
    constexpr double small_step = 1. / 256.;
    WaterSide<Number> left = {max(l.h - max(step, Number(0.)), Number(0.)), l.u};
    WaterSide<Number> right = {max(r.h + min(step, Number(0.)), Number(0.)), r.u};
    const Number below = (0.5 * g) * ((l.h - left.h) * (l.h + left.h));
    const Number above = (0.5 * g) * ((r.h - right.h) * (r.h + right.h));

    const auto rises = step > Number(0.);
    const Number low_depth = select(rises, l.h, r.h);
    const auto is_step = abs(step) > small_step * low_depth && low_depth > Number(0.);
    if (__builtin_expect(!any(is_step), true))
      {
        WaterFlux<Number> flux = level_flux(g, left, right);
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
    WaterFlux<Number> flux = level_flux(g, left, right);
    const Number force = bed_step.force(select(rises, flux.mass, -flux.mass));
    flux.below = select(lifts_left, force, below);
    flux.above = select(lifts_right, force, above);
    return flux;
  }

  /// The depth, the discharges, the bed and the force of a face, as the face pass writes them.
  template <typename Number, int dim>
  using WaterFace = State<Number, dim + 3>;

  /// The fluxes of the variables, and then the additions for the cells below and above.
  template <int dim, typename Number>
  State<Number, dim + 3> flux_between_faces(const double g,
                                            const WaterFace<Number, dim> &l,
                                            const WaterFace<Number, dim> &r,
                                            const int d,
                                            Number &least_depth)
  {
    const Number h_left = max(l[0], Number(least_divisor));
    const Number h_right = max(r[0], Number(least_divisor));
    const Number inverse = 1. / (h_left * h_right);
    const Number inverse_left = inverse * h_right;
    const Number inverse_right = inverse * h_left;
    const WaterFlux<Number> across = water_flux<Number>(g,
                                                        {l[0], l[1 + d] * inverse_left},
                                                        {r[0], r[1 + d] * inverse_right},
                                                        r[dim + 1] - l[dim + 1]);
    State<Number, dim + 3> flux;
    flux[0] = across.mass;
    flux[1 + d] = across.momentum;
    if constexpr (dim == 2)
      flux[2 - d] =
        across.mass *
        select(across.mass > Number(0.), l[2 - d] * inverse_left, r[2 - d] * inverse_right);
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
