#pragma once

#include <tercet/base/number.h>
#include <tercet/numerics/limited_slope.h>
#include <tercet/scheme/width_table.h>

// The local variant's limiters, for one variable of one cell along one direction. `w(column)` is
// the cell's entry in a WidthTable. A `size` is the square of the variable's own magnitude, and
// infinite if it has none. doc/method.md has the formulas.
namespace tercet::internal
{
  /// The differences between five averages in a row: far below, below, above and far above.
  template <typename Number>
  using Steps = std::array<Number, 4>;

  /// The square of the relative differences that are mere round-off.
  inline constexpr double squared_round_off = 1e-20;

  /// From the lower face to the cell's average, and from that to the upper face.
  template <typename Number>
  struct Rises
  {
    Number fall;
    Number rise;
  };

  /// `value`, held between 0 and `bound`: the minmod of the two.
  template <typename Number>
  Number minmod(const Number &value, const Number &bound)
  {
    return max(min(value, bound), min(max(value, bound), Number(0.)));
  }

  /// h² times the second derivative in the cell below, the cell itself and the cell above.
  template <typename Number, typename Weights>
  std::array<Number, 3> bends(const Steps<Number> &steps, const Weights &w)
  {
    const Number below = w(WidthTable::slope) * steps[1];
    const Number above = w(WidthTable::slope + 1) * steps[2];
    return {w(WidthTable::neighbour_bend) * (below - w(WidthTable::far_slope) * steps[0]),
            w(WidthTable::bend) * (above - below),
            w(WidthTable::neighbour_bend + 1) * (w(WidthTable::far_slope + 1) * steps[3] - above)};
  }

  /// Two thirds of α h², before its cap: the minmod of the outer bends, and of the middle one less
  /// their second difference. The last tells a crest from a narrow plateau, which bends most at its
  /// shoulders and would rise by 4 % if it went unlimited. The middle bend is the mean of these
  /// three, and so has their sign if they have one.
  template <typename Number>
  Number common_bend(const std::array<Number, 3> &bend)
  {
    const Number below = times_sign(bend[0], bend[1]);
    const Number above = times_sign(bend[2], bend[1]);
    const Number crest = 3. * abs(bend[1]) - (below + above);
    return max(min(min(below, above), crest), Number(0.));
  }

  /// The cap on α h² is a tenth of the variable's magnitude.
  template <typename Number>
  Number squared_cap(const Number &size)
  {
    constexpr double squared_share = 0.01;
    return squared_share * size;
  }

  /// (α h²)², with its cap.
  template <typename Number, typename Weights>
  Number squared_reach(const Steps<Number> &steps, const Number &size, const Weights &w)
  {
    const Number reach = 1.5 * common_bend(bends(steps, w));
    return min(reach * reach, squared_cap(size));
  }

  /// H3Lc with an α of the cell's own, and flat at an extremum that is not smooth.
  struct LocalH3Lc
  {
    /// Whether is_smooth() costs less than a branch around it.
    static constexpr bool has_short_switch = true;

    template <typename Number, typename Weights>
    static Rises<Number> unlimited(const Steps<Number> &s, const Weights &w)
    {
      return {w(WidthTable::rise_behind) * s[2] + w(WidthTable::rise_ahead) * s[1],
              w(WidthTable::rise_behind + 1) * s[1] + w(WidthTable::rise_ahead + 1) * s[2]};
    }

    /// The quick test: the differences agree to a factor of two, or up to the squared `noise`.
    template <typename Number>
    static auto is_idle(const Steps<Number> &s, const Rises<Number> &, const Number &noise)
    {
      const Number change = s[2] - s[1];
      return (change - s[1]) * (change + s[2]) <= noise;
    }

    /// The paper's switch.
    template <typename Number, typename Weights>
    static auto is_smooth(const Steps<Number> &s, const Number &size, const Weights &w)
    {
      const Number bend = common_bend(bends(s, w));
      return s[1] * s[1] + s[2] * s[2] <= min((smooth_region * 1.5 * 1.5) * (bend * bend),
                                              (smooth_region * squared_cap(1.)) * size);
    }

    template <typename Number, typename Weights>
    static Rises<Number> limited(const Steps<Number> &s, const Number &size, const Weights &w)
    {
      const Rises<Number> plain = unlimited(s, w);
      const auto smooth = is_smooth(s, size, w);

      // Turned so that the lower difference is positive.
      const Number below = abs(s[1]);
      const Number above = times_sign(s[2], s[1]);
      const auto held_to = [&](const Number &rise, const Number &most) {
        return select(
          smooth, rise, times_sign(max(min(times_sign(rise, s[1]), most), Number(0.)), s[1]));
      };
      return {held_to(plain.fall, min(above, w(WidthTable::half_cap) * below)),
              held_to(plain.rise, min(below, w(WidthTable::half_cap + 1) * above))};
    }
  };

  /// The quartic through five averages, within the bounds of Suresh and Huynh (J. Comput. Phys.
  /// 136, 1997) for their α = 2. The curvatures that widen them have the cap of α h².
  struct LocalMP5
  {
    static constexpr bool has_short_switch = false;

    template <typename Number, typename Weights>
    static Rises<Number> unlimited(const Steps<Number> &s, const Weights &w)
    {
      const auto q = [&](const int k, const int side) {
        return w(WidthTable::quartic + 2 * k + side);
      };
      return {(q(0, 0) * s[3] + q(1, 0) * s[2]) + (q(2, 0) * s[1] + q(3, 0) * s[0]),
              (q(0, 1) * s[0] + q(1, 1) * s[1]) + (q(2, 1) * s[2] + q(3, 1) * s[3])};
    }

    /// Each face lies between a quarter and three quarters of the nearer difference.
    template <typename Number>
    static auto is_idle(const Steps<Number> &s, const Rises<Number> &plain, const Number &noise)
    {
      const Number off =
        max(abs(4. * plain.fall - (s[1] + s[1])), abs(4. * plain.rise - (s[2] + s[2])));
      const Number worst = max(off, 1.5 * abs(s[2] - s[1]));
      return worst * worst <= s[1] * s[2] + noise;
    }

    template <typename Number, typename Weights>
    static auto is_smooth(const Steps<Number> &s, const Number &size, const Weights &w)
    {
      const Rises<Number> plain = unlimited(s, w);
      const Rises<Number> bounded = limited(s, size, w);
      return plain.fall == bounded.fall && plain.rise == bounded.rise &&
             LocalH3Lc::is_smooth(s, size, w);
    }

    template <typename Number, typename Weights>
    static Rises<Number> limited(const Steps<Number> &s, const Number &size, const Weights &w)
    {
      const std::array<Number, 3> bend = bends(s, w);
      const Number cap = sqrt(squared_cap(size));
      const Number below = face_bend(bend[0], bend[1], cap);
      const Number above = face_bend(bend[2], bend[1], cap);
      const Rises<Number> plain = unlimited(s, w);
      const Number lower_slope = w(WidthTable::share) * s[1];
      const Number upper_slope = w(WidthTable::share + 1) * s[2];
      return {
        bounded(plain.fall, s[2], s[1], lower_slope + 0.5 * below, upper_slope - (4. / 3.) * above),
        bounded(
          plain.rise, s[1], s[2], upper_slope - 0.5 * above, lower_slope + (4. / 3.) * below)};
    }

  private:
    /// Their d^M4, from the bends of the two cells at a face.
    template <typename Number>
    static Number face_bend(const Number &a, const Number &b, const Number &cap)
    {
      const Number bend = minmod(minmod(4. * a - b, 4. * b - a), minmod(a, b));
      return min(max(bend, -cap), cap);
    }

    /// `median` and `curved` are their u^MD and u^LC, less the cell's average.
    template <typename Number>
    static Number bounded(const Number &rise,
                          const Number &behind,
                          const Number &ahead,
                          const Number &median,
                          const Number &curved)
    {
      const Number upwind = behind + behind;
      const Number least = min(max(min(ahead, median), min(upwind, curved)), Number(0.));
      const Number greatest = max(min(max(ahead, median), max(upwind, curved)), Number(0.));
      return min(max(rise, least), greatest);
    }
  };
} // namespace tercet::internal
