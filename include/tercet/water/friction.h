#pragma once

#include <tercet/water/shallow_water.h>

#include <cstdint>
#include <cstring>

// Manning's friction: the discharge q loses g n² |q| q / h^(7/3) in unit time.
namespace tercet::internal
{
  /// The components of Place::ground.
  enum GroundComponent
  {
    /// g n².
    roughness_component,
    coriolis_component,
    n_ground_components
  };

  /// x^(-1/3) for a positive x, with the same bits on any processor and in any lane.
  template <typename Number>
  Number inverse_cube_root(const Number &x)
  {
    // A third of the bits is a third of the logarithm, to 4 % of the root.
    const auto guess = [](double value) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      std::uint64_t third = (bits >> 2) + (bits >> 4);
      third += third >> 4;
      third += third >> 8;
      third += third >> 16;
      bits = 0x553ef0ff00000000 - third;
      std::memcpy(&value, &bits, sizeof bits);
      return value;
    };
    Number y = lane_by_lane(guess, x);
    const Number third = (1. / 3.) * x;
    TERCET_UNROLL
    for (int i = 0; i < 4; ++i)
      y *= 4. / 3. - (third * y) * (y * y);
    return y;
  }

  template <typename Number, std::size_t n>
  Number squared_discharge(const std::array<Number, n> &q)
  {
    if constexpr (n == 2)
      return q[1] * q[1];
    else
      return q[1] * q[1] + q[2] * q[2];
  }

  /// g n² / h^(7/3). A dry cell has that of the thinnest film.
  template <typename Number>
  Number drag_at(const Number &h, const Number &roughness)
  {
    const Number y = inverse_cube_root<Number>(max(h, Number(dry_depth)));
    const Number cube = y * y * y;
    return roughness * ((cube * cube) * y);
  }

  /// Adds friction to `moved`, which a substep of `dt` has made of `q`. It is explicit while that
  /// is stable, which keeps the steps' order, and turns into backward Euler beyond. Both keep a
  /// uniform flow at its normal depth.
  template <typename Number, std::size_t n>
  void add_friction(const std::array<Number, n> &q,
                    const Number &roughness,
                    const double dt,
                    std::array<Number, n> &moved)
  {
    // Friction is all explicit if it takes less than the first share of q, and implicit beyond the
    // second.
    constexpr double mild = 0.125;
    constexpr double stiff = 0.375;
    const Number drag = dt * drag_at(q[0], roughness);
    const Number loss = drag * sqrt(squared_discharge(q));
    const Number squared = squared_discharge(moved);
    const auto is_mild = max(loss * loss, (drag * drag) * squared) <= Number(mild * mild);

    std::array<Number, n> by_rate = moved;
    TERCET_UNROLL
    for (std::size_t c = 1; c < n; ++c)
      by_rate[c] -= loss * q[c];
    if (all(is_mild))
      {
        moved = by_rate;
        return;
      }

    const Number size = sqrt(squared);
    const Number kept = 2. / (1. + sqrt(1. + (4. * dt) * drag_at(moved[0], roughness) * size));
    const Number share = max((stiff - max(loss, drag * size)) * (1. / (stiff - mild)), Number(0.));
    TERCET_UNROLL
    for (std::size_t c = 1; c < n; ++c)
      moved[c] = select(is_mild, by_rate[c], share * by_rate[c] + (1. - share) * (kept * moved[c]));
  }
} // namespace tercet::internal
