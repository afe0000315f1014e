#include <tercet/formula_law/interface_flux.h>
#include <tercet/numerics/jacobian.h>
#include <tercet/numerics/linear_solve.h>
#include <tercet/scheme/interface_marks.h>
#include <tercet/scheme/numerical_fluxes.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  InterfaceFlux::InterfaceFlux(const FormulaLaw &law, const Physics &physics)
    : n(physics.n_components())
    , states(box_of({2 * n + n_between, 1, 1}), n)
    , x(2UL * n + n_between)
    , difference(1UL * n * n)
    , square(difference.size())
  {
    for (Side &side : sides)
      {
        for (int d = 0; d < physics.dimension(); ++d)
          side.rows.emplace_back(law.along(d), physics);
        side.jacobian = difference;
      }
  }

  void InterfaceFlux::operator()(const ConstView values,
                                 const Index &face,
                                 const int d,
                                 const Place &place,
                                 const bool must_be_safe,
                                 const View fluxes)
  {
    const int marks = InterfaceMarks::of(place, face, d);
    for (int s = 0; s < 2; ++s)
      {
        const Index cell =
          moved(face, d, (marks & InterfaceMarks::is_outside[s]) != 0 ? -s : s - 1);
        for (int e = 0; e < 3; ++e)
          sides[s].position[e] = place.centres[e][cell[e]];
        for (int c = 0; c < n; ++c)
          sides[s].q[c] = values({s, 0, 0}, c);
      }
    for (Side &side : sides)
      read(side, d, place.time);

    // A system's medium in which nothing travels is the limit of a soft one.
    auto &[left, right] = sides;
    std::array<WaveSpeeds<double>, 2> bounds = {};
    for (int s = 0; s < 2; ++s)
      {
        if (n > 1 && magnitude_of(sides[s].speeds) == 0.)
          sides[s].speeds = sides[1 - s].speeds;
        bounds[s] =
          n > 1 ? sides[s].speeds : look_across(sides[s], sides[1 - s].q[0], d, place.time);
      }
    // Only a fan that opens across the face holds the states between the two.
    if (!must_be_safe && !(left.speeds.slowest < 0. && right.speeds.fastest > 0.))
      bounds = {left.speeds, right.speeds};
    const auto goes_both_ways = [](const Side &side) {
      return side.speeds.slowest < 0. && side.speeds.fastest > 0.;
    };

    // Where all waves go one way, HLL is the upwind side's flux. Where one turns around at the
    // face, its diffusion picks the entropy solution.
    Values flux = {};
    const auto mix = [&, &left = left, &right = right](const auto &of_sides) {
      for (int c = 0; c < n; ++c)
        flux[c] = of_sides(left.q[c], right.q[c], left.f[c], right.f[c]);
    };
    if (must_be_safe)
      mix(Rusanov::between(bounds[0], bounds[1]));
    else if (!goes_both_ways(left) || !goes_both_ways(right) || left.position == right.position ||
             !split_into_waves(d, place.time, flux))
      mix(HLL::between(bounds[0], bounds[1]));
    if (n == 1 && !must_be_safe && !goes_both_ways(left) && !goes_both_ways(right))
      flux[0] = scalar_flux(flux[0], d, place.time);
    for (int c = 0; c < n; ++c)
      fluxes(face, c) = flux[c];
  }

  InterfaceFlux::Reading
  InterfaceFlux::read_scalar(Side &side, const double value, const int d, const double time)
  {
    *states.view()({}) = value;
    LawRows &law = side.rows[d];
    law.try_out(points(side, 1, time));
    return {*law[0], 0.5 * (*law[1] + *law[2])};
  }

  /// Demand and supply, as for traffic: neither side passes more than its own waves
  /// can bring or take away.
  double InterfaceFlux::scalar_flux(const double wish, const int d, const double time)
  {
    auto &[left, right] = sides;
    const double of_left = left.speeds.slowest + left.speeds.fastest;
    const double of_right = right.speeds.slowest + right.speeds.fastest;
    if (of_left == 0. || of_right == 0.)
      return of_left == of_right ? wish : of_left == 0. ? left.f[0] : right.f[0];

    // Where the waves run into the face, a shock leaves it on one side.
    if (of_left > 0. && of_right < 0.)
      {
        constexpr double share = 1e-3;
        const double step = share * (std::abs(left.q[0]) + std::abs(right.q[0]));
        const auto bend = [&](Side &side) {
          return read_scalar(side, side.q[0] + step, d, time).speed -
                 read_scalar(side, side.q[0] - step, d, time).speed;
        };
        const double sum = bend(left) + bend(right);
        return sum < 0.   ? std::min(left.f[0], right.f[0])
               : sum > 0. ? std::max(left.f[0], right.f[0])
                          : wish;
      }

    const double by_left = of_left < 0. ? within_capacity(left, wish, d, time) : wish;
    const double by_right = of_right > 0. ? within_capacity(right, wish, d, time) : wish;
    return std::abs(by_left - wish) > std::abs(by_right - wish) ? by_left : by_right;
  }

  /// The flux that a side whose waves leave the face comes nearest to, before they turn around.
  double
  InterfaceFlux::within_capacity(Side &side, const double wish, const int d, const double time)
  {
    const double speed = 0.5 * (side.speeds.slowest + side.speeds.fastest);
    const auto goes_on = [&](const Reading &reading) { return reading.speed / speed > 0.; };
    double near = side.q[0];
    double far = near + (wish - side.f[0]) / speed;
    if (side.turn && (far - near) / (*side.turn - near) > 1.)
      far = *side.turn;
    else if (goes_on(read_scalar(side, far, d, time)))
      return wish;

    // The flux is flat where its speed is 0, so half of the digits give all of its own.
    constexpr double closeness = 1e-8;
    constexpr int most_halvings = 100;
    for (int k = 0; k < most_halvings && std::abs(far - near) > closeness * std::abs(near); ++k)
      {
        const double middle = 0.5 * (near + far);
        (goes_on(read_scalar(side, middle, d, time)) ? near : far) = middle;
      }
    const double capacity = read_scalar(side, near, d, time).flux;
    return std::abs(capacity - side.f[0]) < std::abs(wish - side.f[0]) ? capacity : wish;
  }

  PointRow InterfaceFlux::points(const Side &side, const int count, const double time)
  {
    std::fill_n(x.begin(), count, side.position[0]);
    return {count,
            x.data(),
            side.position[1],
            side.position[2],
            time,
            states.view()({}),
            states.view().component_stride};
  }

  void InterfaceFlux::read(Side &side, const int d, const double time)
  {
    LawRows &law = side.rows[d];
    for (int c = 0; c < n; ++c)
      states.view()({}, c) = side.q[c];
    law(points(side, 1, time));
    for (int c = 0; c < n; ++c)
      side.f[c] = *law[c];
    side.speeds = {*law[n], *law[n + 1]};
  }

  /// Reads a scalar's law from one side's state towards the other's. Returns the speeds on the way.
  WaveSpeeds<double>
  InterfaceFlux::look_across(Side &side, const double other, const int d, const double time)
  {
    double *values = states.view()({});
    for (int k = 0; k < n_between; ++k)
      values[k] = side.q[0] + (k + 0.5) / n_between * (other - side.q[0]);
    LawRows &law = side.rows[d];
    law.try_out(points(side, n_between, time));

    // A flux that is flat at this state, as for oil without water, still has a direction.
    constexpr double nearly_flat = 1e-3;
    if (const WaveSpeeds<double> next = {*law[1], *law[2]};
        magnitude_of(side.speeds) < nearly_flat * magnitude_of(next))
      side.speeds = next;

    WaveSpeeds<double> all = side.speeds;
    side.turn.reset();
    for (int k = n_between - 1; k >= 0; --k)
      {
        all = {min(law[1][k], all.slowest), max(law[2][k], all.fastest)};
        if ((law[1][k] + law[2][k]) / (side.speeds.slowest + side.speeds.fastest) < 0.)
          side.turn = values[k];
      }
    return all;
  }

  void InterfaceFlux::differentiate(Side &side, const double speed, const int d, const double time)
  {
    Values increments = {};
    for (int c = 0; c < n; ++c)
      {
        const double flux = std::max(std::abs(sides[0].f[c]), std::abs(sides[1].f[c]));
        increments[c] = increment_for_flux(side.q[c], flux, magnitude_of(side.speeds));
        double *row = &states.view()({}, c);
        std::fill_n(row, 2 * n, side.q[c]);
        row[c] += increments[c];
        row[n + c] -= increments[c];
      }
    LawRows &law = side.rows[d];
    law.try_out(points(side, 2 * n, time));
    for (int k = 0; k < n; ++k)
      for (int c = 0; c < n; ++c)
        side.jacobian[k * n + c] = (law[k][c] - law[k][n + c]) / (2. * increments[c] * speed);
  }

  bool InterfaceFlux::split_into_waves(const int d, const double time, Values &flux)
  {
    auto &[left, right] = sides;
    flux = left.f;
    if (left.f == right.f)
      return true;
    differentiate(left, left.speeds.slowest, d, time);
    differentiate(right, right.speeds.fastest, d, time);

    Values weights = {};
    for (int k = 0; k < n; ++k)
      {
        for (int c = 0; c < n; ++c)
          {
            const int at = k * n + c;
            difference[at] = right.jacobian[at] - left.jacobian[at];
            weights[k] += (right.jacobian[at] + left.jacobian[at]) * (right.f[c] - left.f[c]);
          }
        weights[k] = 0.5 * weights[k] - (right.f[k] - left.f[k]);
      }

    // The difference is singular if a wave stands still. This shift leaves waves under a twentieth
    // of the fastest with less diffusion than HLL's, but never less than their own upwinding's.
    constexpr double shift = 0.01;
    for (int k = 0; k < n; ++k)
      for (int c = 0; c < n; ++c)
        {
          double &entry = square[k * n + c] = k == c ? shift : 0.;
          for (int j = 0; j < n; ++j)
            entry += difference[k * n + j] * difference[j * n + c];
        }
    solve_in_place(square.data(), n, weights.data());

    for (int k = 0; k < n; ++k)
      {
        flux[k] = 0.5 * (left.f[k] + right.f[k]);
        for (int c = 0; c < n; ++c)
          flux[k] += difference[k * n + c] * weights[c];
      }
    return std::all_of(flux.begin(), flux.end(), [](const double f) { return std::isfinite(f); });
  }
} // namespace tercet::internal
