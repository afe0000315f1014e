#include <tercet/sampling/jump_detector.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The far tail of a bell curve falls by any factor within a cell, and yet is smooth.
    bool is_tail(std::array<double, 5> q)
    {
      if (!std::is_sorted(q.begin(), q.end()) && !std::is_sorted(q.rbegin(), q.rend()))
        return false;
      if (!(std::min(q[0], q[4]) > 0. || std::max(q[0], q[4]) < 0.))
        return false;
      for (double &value : q)
        value = std::log(std::abs(value));
      return miss_at_corners(q) <= JumpDetector::tolerance * std::abs(q[4] - q[0]);
    }

    template <typename Iterator>
    double variation_of(Iterator value, const Iterator end)
    {
      double least = HUGE_VAL;
      double greatest = -HUGE_VAL;
      for (; value != end; ++value)
        {
          least = std::min(least, *value);
          greatest = std::max(greatest, *value);
        }
      return greatest - least;
    }
  } // namespace

  JumpDetector::JumpDetector(const int dimension)
    : dimension(dimension)
  {
    const int n_gauss = static_cast<int>(neighbourhood(dimension).count());
    const int n_corners = 1 << dimension;
    n_points = n_gauss + n_corners;

    for (int corner = 0; corner < n_corners / 2; ++corner)
      {
        const Index offset = child_offset(corner);
        const int gauss = 2 * offset[0] + 6 * offset[1] + 18 * offset[2];
        diagonals.push_back(
          {n_gauss + corner, gauss, n_gauss / 2, n_gauss - 1 - gauss, n_points - 1 - corner});
      }
    for (int d = 0, stride = 1; d < dimension; ++d, stride *= 3)
      {
        for (int p = 0; p < n_gauss; ++p)
          if (p / stride % 3 < 2)
            steps[d].push_back({p, p + stride});
        for (int corner = 0; corner < n_corners; ++corner)
          if (child_offset(corner)[d] == 0)
            steps[d].push_back({n_gauss + corner, n_gauss + corner + (1 << d)});
      }
  }

  int JumpDetector::axes_to_halve(const double *values, const double noise) const
  {
    const double variation = variation_of(values, values + n_points);
    if (!(variation > noise) || std::isinf(variation) || is_smooth(values, variation))
      return 0;

    // An axis is halved if two neighbouring points along it differ by this share of the variation.
    // If none does, all are.
    constexpr double least_step = 0.25;
    int axes = 0;
    for (int d = 0; d < dimension; ++d)
      for (const auto &[from, to] : steps[d])
        if (std::abs(values[to] - values[from]) > least_step * variation)
          axes |= 1 << d;
    return axes != 0 ? axes : (1 << dimension) - 1;
  }

  bool JumpDetector::is_smooth(const double *values, const double variation) const
  {
    double on_diagonals = 0.;
    for (const std::array<int, 5> &places : diagonals)
      {
        Diagonal q{};
        for (std::size_t i = 0; i < q.size(); ++i)
          q[i] = values[places[i]];
        if (miss_at_corners(q) > tolerance * variation && !is_tail(q))
          return false;
        on_diagonals = std::max(on_diagonals, variation_of(q.begin(), q.end()));
      }

    // If the diagonals see little of the variation, a small feature lies between them.
    return on_diagonals > tolerance * variation;
  }
} // namespace tercet::internal
