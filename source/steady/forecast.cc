#include <tercet/numerics/linear_solve.h>
#include <tercet/steady/forecast.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tercet::internal
{
  namespace
  {
    /// An extrapolation must promise to leave at most this share of the last change. Waves that
    /// still travel promise less, and it would only hold them back.
    constexpr double most_left_by_jump = 0.25;

    /// Raises the products' diagonal by this share, lest round-off set the weights.
    constexpr double regularisation = 1e-10;

    /// The means drift if the first and the last are this share of the path between them apart.
    /// Those that swing or jitter give about 1 over the number of changes.
    constexpr double drift_share = 0.5;

    /// The changes between the means.
    int n_between_means(const Changes &changes)
    {
      return changes.count - 1;
    }

    double pace_of(const Changes &changes, const int k)
    {
      return changes.distance(k, k + 1);
    }

    /// The last change between means, over the first.
    double growth_of(const Changes &changes)
    {
      return pace_of(changes, n_between_means(changes) - 1) / pace_of(changes, 0);
    }

    bool drifts(const Changes &changes)
    {
      double path = 0.;
      for (int k = 0; k < n_between_means(changes); ++k)
        path += pace_of(changes, k);
      return changes.distance(0, n_between_means(changes)) > drift_share * path;
    }

    /// Reduced-rank extrapolation (Eddy, 1979; Mešina, 1977): the shares, summing to 1, in which
    /// the changes cancel best. The same shares of the means that follow them give the limit. Empty
    /// unless a few decaying modes explain the changes.
    std::vector<double> extrapolating_shares(const Changes &changes)
    {
      const int m = n_between_means(changes);
      if (!(growth_of(changes) < 1.))
        return {};
      std::vector<double> matrix;
      for (int i = 0; i < m; ++i)
        for (int j = 0; j < m; ++j)
          matrix.push_back(changes.products[i * changes.count + j] / changes.products[0] *
                           (i == j ? 1. + regularisation : 1.));
      std::vector<double> shares(m, 1.);
      solve_in_place(matrix.data(), m, shares.data());
      const double sum = std::accumulate(shares.begin(), shares.end(), 0.);
      for (double &share : shares)
        share /= sum;
      return changes.size_of(shares) < most_left_by_jump * pace_of(changes, m - 1)
               ? shares
               : std::vector<double>();
    }

    /// The shares of all means but the first in a state that has less of what swings: a smooth
    /// window if the means swing too, and else their trend, if the state swings about that.
    std::vector<double> calming_shares(const Changes &changes)
    {
      const int m = n_between_means(changes);
      std::vector<double> shares(m);
      if (!drifts(changes))
        {
          for (int k = 0; k < m; ++k)
            shares[k] = 6. * (k + 1) * (m - k) / (m * (m + 1) * (m + 2));
          return shares;
        }
      shares[m - 2] = -0.5;
      shares[m - 1] = 1.5;
      return pace_of(changes, m) > pace_of(changes, m - 1) ? shares : std::vector<double>();
    }
  } // namespace

  std::vector<double> plan_jump(const Changes &changes)
  {
    std::vector<double> shares = extrapolating_shares(changes);
    if (shares.empty())
      shares = calming_shares(changes);
    if (shares.empty())
      return {};
    std::vector<double> weights(changes.count, -1.);
    weights[0] = 0.;
    for (int k = 1; k < n_between_means(changes); ++k)
      weights[k] = weights[k - 1] - shares[k - 1];
    return weights;
  }

  double spread_of(const Changes &changes, const int last)
  {
    double spread = 0.;
    for (int k = 0; k < last; ++k)
      spread = std::max(spread, changes.distance(k, last));
    return spread;
  }

  double tail_factor(const Changes &changes)
  {
    if (!drifts(changes))
      return 1.;

    // A geometric series, with the ratio of the last changes if that is the larger.
    const int m = n_between_means(changes);
    const double last_ratio = changes.distance(m - 2, m) / changes.distance(m - 3, m - 1);
    const double ratio = std::max(std::pow(last_ratio, m), growth_of(changes));
    return ratio < 1. ? std::max(1., ratio / (1. - ratio)) : HUGE_VAL;
  }
} // namespace tercet::internal
