#include <tercet/base/sweep.h>
#include <tercet/formula_law/inflection_guard.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Only values that are monotone beyond round-off count, and only if one of their three steps
    /// is so many times another. Smooth data are left alone.
    constexpr double round_off = 1e-9;
    constexpr double least_steepening = 2.;

    /// A step is the background's, which must stay as it is, unless the deviation makes this share.
    constexpr double least_own_share = 0.5;

    /// A flux whose speeds change by less than this share is as good as linear.
    constexpr double least_bend = 1e-5;

    /// The corner of a fan has one second difference so many times the other.
    constexpr double least_corner = 1.5;
  } // namespace

  InflectionGuard::InflectionGuard(const FormulaLaw &law, const Physics &physics)
    : suspects(longest_stretch)
    , x(longest_stretch)
  {
    for (int d = 0; d < physics.dimension(); ++d)
      fluxes.emplace_back(law.fluxes[d], physics);
    values.fill(x);
    their_fluxes.fill(x);
  }

  void InflectionGuard::apply(const ConstView averages,
                              const ConstView deviations,
                              const Place &place,
                              const int d,
                              const Index &first,
                              const int count,
                              const int n_points,
                              const View points)
  {
    Place::Lists on_faces = place.centres;
    on_faces[d] = place.faces[d];
    PointRow row = points_of(on_faces, place.time, first, 0, nullptr, 0);

    // A suspect lies in a monotone stretch whose differences are far from equal.
    const std::ptrdiff_t step = averages.offset(moved(first, d, 1)) - averages.offset(first);
    for (int i = 0; i < count; ++i)
      {
        const double *q = averages(first) + i;
        const double sign = std::copysign(1., q[0] - q[-step]);
        const auto [least, most] = std::minmax(
          {sign * (q[-step] - q[-2 * step]), sign * (q[0] - q[-step]), sign * (q[step] - q[0])});
        if (least <= round_off * std::max(std::abs(q[0]), std::abs(q[-step])) ||
            most < least_steepening * least)
          continue;
        if (const Index cell = moved(first, 0, i);
            deviations && sign * (*deviations(cell) - *deviations(moved(cell, d, -1))) <
                            least_own_share * sign * (q[0] - q[-step]))
          continue;
        for (int k = 0; k < 4; ++k)
          values[k][row.count] = q[(k - 2) * step];
        x[row.count] = row.x[i];
        suspects[row.count++] = i;
      }

    row.x = x.data();
    for (int k = 0; k < 4 && row.count > 0; ++k)
      {
        row.variables = values[k].data();
        fluxes[d].try_out(row);
        std::copy_n(fluxes[d][0], row.count, their_fluxes[k].begin());
      }

    for (int s = 0; s < row.count; ++s)
      {
        const auto speed = [&](const int k) {
          return (their_fluxes[k + 1][s] - their_fluxes[k][s]) / (values[k + 1][s] - values[k][s]);
        };
        const double below = speed(1) - speed(0);
        const double above = speed(2) - speed(1);
        if (std::min(std::abs(below), std::abs(above)) <= least_bend * std::abs(speed(1)))
          continue;

        const auto rise = [&](const int k) { return values[k + 1][s] - values[k][s]; };
        const auto [least, most] =
          std::minmax({std::abs(rise(1) - rise(0)), std::abs(rise(2) - rise(1))});
        const bool spans_inflection = below * above < 0.;
        if (!spans_inflection && !(below > 0. && most > least_corner * least))
          continue;

        const auto gentlest = [&](const int k) {
          return spans_inflection ? 0. : std::abs(rise(k)) < std::abs(rise(1)) ? rise(k) : rise(1);
        };
        for (int p = 0; p < n_points; ++p)
          {
            *points({suspects[s], p, 0}) = values[1][s] + 0.5 * gentlest(0);
            *points({suspects[s] + count, p, 0}) = values[2][s] - 0.5 * gentlest(2);
          }
      }
  }
} // namespace tercet::internal
