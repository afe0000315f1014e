#include <tercet/measurements/parabola.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  Parabola::Parabola(const Axis &axis, const int level, const int cell)
    : own_width(axis.width(level, cell))
  {
    const int n = axis.is_periodic() ? 3 : axis.n_cells(level);
    if (!axis.is_periodic())
      middle_cell =
        std::clamp(std::max(std::min(cell, n - 2), std::min(1, n - 2)), 0, n - 1) - cell;

    own = moments(axis, level, cell, 0.);
    own_spread = std::sqrt(own.square - own.mean * own.mean);

    const int middle = cell + middle_cell;
    const double h = axis.width(level, middle);
    centre = -0.5 * middle_cell * (h + own_width);
    of_middle = moments(axis, level, middle, 0.);
    const auto towards = [&](const int side) {
      const Moments there =
        moments(axis, level, middle + side, 0.5 * side * (h + axis.width(level, middle + side)));
      return Moments{side * (there.mean - of_middle.mean),
                     side * (there.square - of_middle.square)};
    };
    if (n < 3)
      {
        linear.ahead = n == 2 ? 1. / towards(1).mean : 0.;
        return;
      }

    const Moments behind = towards(-1);
    const Moments ahead = towards(1);
    const double inverse = 1. / (behind.mean * ahead.square - ahead.mean * behind.square);
    linear = {ahead.square * inverse, -behind.square * inverse};
    quadratic = {-ahead.mean * inverse, behind.mean * inverse};
  }

  Parabola::Moments
  Parabola::moments(const Axis &axis, const int level, const int cell, const double origin)
  {
    const double h = axis.width(level, cell);
    double mean = 0.;
    double square = h * h * (1. / 12.);
    if (axis.power() > 0)
      {
        // The weight is (1 + x / r)^power. The mean of x⁴ over a cell is 1.8 times the squared mean
        // of x².
        const double r = axis.centre(level, cell);
        const double spherical_term = axis.power() == 2 ? square / (r * r) : 0.;
        mean = axis.power() * square / (r * (1. + spherical_term));
        square *= (1. + 1.8 * spherical_term) / (1. + spherical_term);
      }
    return {origin + mean, origin * (origin + 2. * mean) + square};
  }

  Parabola::Weights Parabola::rise(const double distance) const
  {
    const double x = centre + distance;
    const Moments excess = {x - of_middle.mean, x * x - of_middle.square};
    return {linear.behind * excess.mean + quadratic.behind * excess.square,
            linear.ahead * excess.mean + quadratic.ahead * excess.square};
  }

  Parabola::Weights Parabola::slope(const double distance) const
  {
    const double twice = 2. * (centre + distance);
    return {linear.behind + quadratic.behind * twice, linear.ahead + quadratic.ahead * twice};
  }
} // namespace tercet::internal
