#include <tercet/cut_cells/least_squares.h>

#include <cmath>

namespace tercet::internal
{
  std::vector<Point> slope_weights(const int dimension,
                                   const std::vector<Point> &distances,
                                   const std::vector<double> &weights)
  {
    const auto count = static_cast<int>(weights.size());
    std::vector<Point> result(count);
    const double total = stencil_sum(count, [&](const int k) { return weights[k]; });
    if (total == 0.)
      return result;

    std::array<Point, 3> moments = {{{}, {}, {0., 0., 1.}}};
    for (int a = 0; a < dimension; ++a)
      for (int b = 0; b < dimension; ++b)
        moments[a][b] = stencil_sum(count, [&](const int k) {
          return (weights[k] / total) * (distances[k][a] * distances[k][b]);
        });

    std::array<Point, 3> cofactors = {};
    const auto determinant = [&] {
      for (int a = 0; a < 3; ++a)
        for (int b = 0; b < 3; ++b)
          cofactors[a][b] = moments[(a + 1) % 3][(b + 1) % 3] * moments[(a + 2) % 3][(b + 2) % 3] -
                            moments[(a + 1) % 3][(b + 2) % 3] * moments[(a + 2) % 3][(b + 1) % 3];
      return dot_product(moments[2], cofactors[2]);
    };

    // Among whole cells each diagonal moment is 1/dimension or more. If the determinant is below a
    // small share of theirs, the fit is nearly singular and gets Tikhonov regularization.
    constexpr double nearly_singular = 0.02;
    constexpr double regularization = 0.03;
    if (determinant() < nearly_singular * std::pow(dimension, -dimension))
      for (int d = 0; d < dimension; ++d)
        moments[d][d] += regularization;

    const double scale = 1. / determinant();
    for (int k = 0; k < count; ++k)
      for (int d = 0; d < dimension; ++d)
        result[k][d] = scale * (weights[k] / total) * dot_product(cofactors[d], distances[k]);
    return result;
  }
} // namespace tercet::internal
