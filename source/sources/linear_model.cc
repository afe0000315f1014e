#include <tercet/sources/linear_model.h>

#include <cmath>

namespace tercet::internal
{
  LinearModel::LinearModel(CellRates &rates)
    : start_rates(rates.source.size())
    , drift(start_rates)
    , increments(start_rates)
    , rates(rates)
    , m(rates.source.size())
    , moved_state(m)
    , jacobian(m * m)
    , factors(m * m)
  {}

  void LinearModel::build(
    const Packs &y, const Pack &time, const Pack &h, const Packs &sizes, const Packs &is_ignored)
  {
    constexpr double relative_increment = 0x1p-24;
    constexpr double share_of_step = 0x1p-20;
    rates.put(0, y, time);
    rates.put(1, y, time + share_of_step * h);
    moved_state = y;
    for (int j = 0; j < m; ++j)
      {
        // This sum makes the increment one that y can take exactly.
        increments[j] = (abs(y[j]) + relative_increment * sizes[j]) - abs(y[j]);
        for (int side = 0; side < 2; ++side)
          {
            moved_state[j] = side == 0 ? y[j] - increments[j] : y[j] + increments[j];
            rates.put(2 + 2 * j + side, moved_state, time);
          }
        moved_state[j] = y[j];
      }
    rates.evaluate(2 + 2 * m);

    const auto finite = [](const Pack &value) {
      return select(abs(value) < Pack(HUGE_VAL), value, Pack(0.));
    };
    for (int k = 0; k < m; ++k)
      {
        const Pack own = rates.source_rate(0, k);
        start_rates[k] = rates.rate(0, k);
        drift[k] = finite((rates.source_rate(1, k) - own) * (1. / share_of_step));
        for (int j = 0; j < m; ++j)
          {
            // Where the two sides disagree, a jump or the formula's end lies within the increment.
            constexpr double agreement = 0.25;
            const Pack below = own - rates.source_rate(2 + 2 * j, k);
            const Pack above = rates.source_rate(3 + 2 * j, k) - own;
            const Pack change = select(
              abs(above - below) <= agreement * abs(above + below),
              0.5 * (above + below),
              select(abs(below) < abs(above) || !(abs(above) < Pack(HUGE_VAL)), below, above));
            jacobian[k * m + j] =
              select(is_ignored[j] > Pack(0.), Pack(0.), finite(change / increments[j]));
          }
      }
  }

  Pack LinearModel::predicted(const int k, const Packs &change) const
  {
    Pack sum = start_rates[k] + drift[k];
    for (int j = 0; j < m; ++j)
      sum += slope(k, j) * change[j];
    return sum;
  }

  // Without pivoting, all lanes take one path, and the pivots do not depend on the units.
  Lanes LinearModel::factorise(const Pack &factor)
  {
    constexpr double least_determinant = 0.4;
    const auto at = [&](const int i, const int j) -> Pack & { return factors[i * m + j]; };
    for (int i = 0; i < m; ++i)
      for (int j = 0; j < m; ++j)
        at(i, j) = Pack(i == j ? 1. : 0.) - factor * slope(i, j);

    Pack determinant(1.);
    for (int k = 0; k < m; ++k)
      {
        determinant *= at(k, k);
        at(k, k) = 1. / at(k, k);
        for (int i = k + 1; i < m; ++i)
          {
            at(i, k) *= at(k, k);
            for (int j = k + 1; j < m; ++j)
              at(i, j) -= at(i, k) * at(k, j);
          }
      }
    return determinant > Pack(least_determinant);
  }

  void LinearModel::solve(Packs &values) const
  {
    for (int i = 1; i < m; ++i)
      for (int j = 0; j < i; ++j)
        values[i] -= factors[i * m + j] * values[j];
    for (int i = m - 1; i >= 0; --i)
      {
        for (int j = i + 1; j < m; ++j)
          values[i] -= factors[i * m + j] * values[j];
        values[i] *= factors[i * m + i];
      }
  }
} // namespace tercet::internal
