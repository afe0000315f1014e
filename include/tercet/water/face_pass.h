#pragma once

#include <tercet/scheme/local/face_pass.h>
#include <tercet/water/shallow_water.h>

// From cell averages to the water at the faces, along the direction d. The limiter sees the
// surface, and not the depth, so a level surface stays level over any bed.
namespace tercet::internal
{
  /// A pack of cells, with the differences around them of the depth, the discharges and the bed.
  template <typename Number, int dim, int d>
  struct WaterColumn
  {
    static constexpr int bed = dim + 1;
    static constexpr int n = dim + 2;
    using Result = StateRises<Number, n>;

    WaterColumn(const double gravity, const FaceSite<Number, d, n> &site, const std::ptrdiff_t i)
      : gravity(gravity)
      , q(site.state(i))
      , steps(site.steps(i))
    {
      TERCET_UNROLL
      for (int k = 0; k < 4; ++k)
        surface[k] = steps[0][k] + steps[bed][k];
    }

    /// Whether the cells resolve the depth, and the bed's bend is small beside it.
    auto is_deep() const
    {
      const Number bend = steps[bed][2] - steps[bed][1];
      return q[0] > Number(dry_depth) &&
             is_comparable<Number>(max(max(abs(steps[0][1]), abs(steps[0][2])), abs(bend)), q[0]);
    }

    /// Whether the unlimited faces pass the quick tests.
    auto needs_no_limiter() const
    {
      auto passes = is_deep() && bed_is_idle();
      TERCET_UNROLL
      for (int c = 0; c <= dim; ++c)
        passes = passes && is_idle(c);
      return passes;
    }

    template <typename Weights>
    Result limited_rises(const Weights &w) const
    {
      auto deep = is_deep();
      if (!any(deep))
        return thin_rises(w);
      const Result rises = deep_rises(select(deep, q[0], Number(1.)), w);
      deep = deep && is_comparable<Number>(max(abs(rises.fall[0]), abs(rises.rise[0])), q[0]);
      if (all(deep))
        return rises;
      const Result thin = thin_rises(w);
      return {select_state(deep, rises.fall, thin.fall), select_state(deep, rises.rise, thin.rise)};
    }

    double gravity;
    State<Number, n> q;
    StateSteps<Number, n> steps;
    Steps<Number> surface;

  private:
    /// The surface for 0, and else a discharge.
    const Steps<Number> &steps_of(const int c) const { return c == 0 ? surface : steps[c]; }

    Number size_of(const int c) const
    {
      return c == 0 ? q[0] * q[0] : (q[0] * q[0]) * (gravity * q[0]);
    }

    Number bed_step() const { return max(abs(steps[bed][1]), abs(steps[bed][2])); }

    auto is_idle(const int c) const
    {
      return LocalH3Lc::is_idle<Number>(steps_of(c), {}, squared_round_off * size_of(c));
    }

    /// Ripples of the bed below a thousandth of the depth need no limiter.
    auto bed_is_idle() const
    {
      return LocalH3Lc::is_idle<Number>(steps[bed], {}, 1e-6 * size_of(0));
    }

    /// H3Lc on the bed, and on the waves of the surface and the discharges. `h` is positive.
    template <typename Weights>
    Result deep_rises(const Number &h, const Weights &w) const
    {
      Result rises = unlimited_rises<LocalH3Lc>(steps, w);
      if (const auto idle = bed_is_idle(); !all(idle))
        {
          const Rises<Number> plain = rises.of(bed);
          const Rises<Number> limited = LocalH3Lc::limited(steps[bed], size_of(0), w);
          rises.set(
            bed, {select(idle, plain.fall, limited.fall), select(idle, plain.rise, limited.rise)});
          rises.fall[0] += plain.fall - rises.fall[bed];
          rises.rise[0] += plain.rise - rises.rise[bed];
        }

      auto stays = is_idle(0) || LocalH3Lc::is_smooth(surface, size_of(0), w);
      TERCET_UNROLL
      for (int c = 1; c <= dim; ++c)
        stays = stays && (is_idle(c) || LocalH3Lc::is_smooth(steps[c], size_of(c), w));
      if (all(stays))
        return rises;
      const Result waves = limited_waves(h, rises.of(bed), w);
      return {select_state(stays, rises.fall, waves.fall),
              select_state(stays, rises.rise, waves.rise)};
    }

    template <typename Weights>
    Result limited_waves(const Number &h, const Rises<Number> &of_bed, const Weights &w) const
    {
      const Number inverse = 1. / h;
      const Number u = q[1 + d] * inverse;
      const Number c = sqrt(gravity * h);
      const Number half_over_c = (0.5 / gravity) * (c * inverse);
      Steps<Number> slow;
      Steps<Number> fast;
      TERCET_UNROLL
      for (int k = 0; k < 4; ++k)
        {
          slow[k] = ((c + u) * surface[k] - steps[1 + d][k]) * half_over_c;
          fast[k] = ((c - u) * surface[k] + steps[1 + d][k]) * half_over_c;
        }
      const Rises<Number> a = LocalH3Lc::limited(slow, size_of(0), w);
      const Rises<Number> b = LocalH3Lc::limited(fast, size_of(0), w);

      Result rises;
      rises.set(bed, of_bed);
      rises.set(0, {(a.fall + b.fall) - of_bed.fall, (a.rise + b.rise) - of_bed.rise});
      rises.set(1 + d, {(u - c) * a.fall + (u + c) * b.fall, (u - c) * a.rise + (u + c) * b.rise});
      if constexpr (dim == 2)
        {
          const Number v = q[2 - d] * inverse;
          Steps<Number> shear;
          TERCET_UNROLL
          for (int k = 0; k < 4; ++k)
            shear[k] = steps[2 - d][k] - v * steps[0][k];
          const Rises<Number> s = LocalH3Lc::limited(shear, size_of(1), w);
          rises.set(2 - d, {s.fall + v * rises.fall[0], s.rise + v * rises.rise[0]});
        }
      return rises;
    }

    /// Whether supercritical water runs into deeper, subcritical water here, and slows down by
    /// over a quarter of the deeper water's wave speed. Slopes in such a standing jump would make
    /// it quiver, and send out waves. It takes the neighbours' velocities.
    auto holds_jump(const Number &below, const Number &above) const
    {
      const auto runs_up = steps[0][1] + steps[0][2] > Number(0.);
      const Number h_below = q[0] - steps[0][1];
      const Number h_above = q[0] + steps[0][2];
      const Number fast = select(runs_up, below, -above);
      const Number slow = select(runs_up, above, -below);
      const Number deep = gravity * max(h_below, h_above);
      return fast * abs(fast) > gravity * min(h_below, h_above) && slow * abs(slow) < deep &&
             16. * ((fast - slow) * abs(fast - slow)) > deep &&
             steps[0][1] + steps[0][2] != Number(0.) &&
             is_comparable(bed_step(), max(h_below, h_above));
    }

    /// At shores, fronts and cliffs: straight lines for the depth, the surface and the velocities.
    /// No face is deeper than twice its cell, nor much faster than the cells around it.
    template <typename Weights>
    Result thin_rises(const Weights &w) const
    {
      // Each face of a wet cell keeps some depth, so that no film is shut in while gravity pulls
      // it.
      constexpr double steepest = 0.875;
      const auto central = [&](const Number &below, const Number &above) {
        return limited_rise(
          below, above, w(WidthTable::half_change), w(WidthTable::half_change + 1));
      };
      const auto is_wet = q[0] > Number(dry_depth);
      const Number h = select(is_wet, q[0], Number(0.));
      const Number inverse = ShallowWater<dim>::inverse_depth(q[0]);
      const Number inverse_below = ShallowWater<dim>::inverse_depth(q[0] - steps[0][1]);
      const Number inverse_above = ShallowWater<dim>::inverse_depth(q[0] + steps[0][2]);
      const auto velocity_below = [&](const int c) { return (q[c] - steps[c][1]) * inverse_below; };
      const auto velocity_above = [&](const int c) { return (q[c] + steps[c][2]) * inverse_above; };
      const auto is_amid_water = min(inverse_below, inverse_above) > Number(0.);
      const auto is_flat =
        is_amid_water && holds_jump(velocity_below(1 + d), velocity_above(1 + d));
      const Number most = select(is_flat, Number(0.), steepest * h);
      const Number by_depth = min(max(central(steps[0][1], steps[0][2]), -most), most);

      // With the lesser slope, the bed at a face never steps up on the way down a hill.
      const Number slope = minmod<Number>(w(WidthTable::share) * steps[bed][1],
                                          w(WidthTable::share + 1) * steps[bed][2]);
      const Number of_surface = minmod<Number>(by_depth + slope, central(surface[1], surface[2]));

      // Where the bed makes the depths differ, a shallow cell's speed says nothing of a deep one's.
      // A slope between them would feed eddies from round-off.
      constexpr double gentle = 1. / 8.;
      const Number speed = q[1 + d] * inverse;
      const auto is_gentle = bed_step() <= gentle * (h + (1. / gravity) * (speed * speed));
      const auto velocity_is_smooth = is_amid_water && !is_flat && is_gentle;

      // A stream over a steep bed keeps its discharge, and water at a moving shore its velocity.
      // For a stream the bed becomes steps, which keep the head.
      const auto is_stream =
        is_amid_water && !is_gentle &&
        2. * abs(steps[1 + d][1] + steps[1 + d][2]) < abs(speed * (steps[0][1] + steps[0][2]));

      // The depth's slope gives way where it would take a bed that is not there. On a weir's crest
      // that would be a second weir.
      const Number ground = minmod<Number>(select(is_stream, of_surface, of_surface - by_depth),
                                           central(steps[bed][1], steps[bed][2]));
      const Number depth = min(max(of_surface - ground, -most), most);

      Result rises;
      rises.set(0, {depth, depth});
      rises.set(bed, {ground, ground});
      TERCET_UNROLL
      for (int c = 1; c <= dim; ++c)
        {
          const Number u = q[c] * inverse;
          const Number of_velocity = select(
            velocity_is_smooth, central(u - velocity_below(c), velocity_above(c) - u), Number(0.));

          // The two faces' discharges have the cell's as their mean (Bouchut, 2004).
          const Number rise = u * depth + ((h - depth) * (h + depth) * inverse) * of_velocity;
          rises.set(c, {rise, rise});
        }
      return rises;
    }
  };

  /// Writes for each face the depth, the discharges, the bed, and the bed's force on that half of
  /// the cell, as an addition to the flux there. At rest each half is in balance on its own.
  template <typename Number, int dim, int d>
  void run_water_face_pass(const double gravity, const FacePass &p)
  {
    using Column = WaterColumn<Number, dim, d>;
    constexpr int stretch = 64;
    std::array<std::ptrdiff_t, stretch> doubtful{};
    const std::ptrdiff_t end = p.cells.end[0];
    const std::ptrdiff_t last = end - lanes<Number>;
    const std::ptrdiff_t to_force = Column::n * p.averages.component_stride;

    for_each_row(p.cells, [&](const Index &row) {
      const FaceSite<Number, d, Column::n> site(p, row);
      double *lower_force = p.lower_faces(row) + to_force;
      double *upper_force = p.upper_faces(row) + to_force;

      // The two halves add up to the integral of g h db over the cell's parabolas.
      const auto put = [&](const std::ptrdiff_t i, const auto &q, const auto &r) {
        site.put(i, r.lower_face(q), r.upper_face(q));
        const Number &fall = r.fall[Column::bed];
        const Number &rise = r.rise[Column::bed];
        const Number skew = 0.25 * (r.fall[0] * rise - r.rise[0] * fall);
        store<Number>(-gravity * ((q[0] - 0.5 * r.fall[0]) * fall + skew), lower_force + i);
        store<Number>(gravity * ((q[0] + 0.5 * r.rise[0]) * rise + skew), upper_force + i);
      };

      for (std::ptrdiff_t next = p.cells.begin[0]; next < end;)
        {
          int count = 0;
          for (; next < end && count < stretch; next += lanes<Number>)
            {
              const std::ptrdiff_t i = std::min(next, last);
              const Column column(gravity, site, i);
              put(i, column.q, unlimited_rises<LocalH3Lc>(column.steps, site.weights(i)));
              doubtful[count] = i;
              count += all(column.needs_no_limiter()) ? 0 : 1;
            }
          for (int k = 0; k < count; ++k)
            {
              const std::ptrdiff_t i = doubtful[k];
              const Column column(gravity, site, i);
              auto q = column.q;
              TERCET_UNROLL
              for (int c = 0; c <= dim; ++c)
                q[c] = select(column.q[0] > Number(dry_depth), q[c], Number(0.));
              put(i, q, column.limited_rises(site.weights(i)));
            }
        }
    });
  }
} // namespace tercet::internal
