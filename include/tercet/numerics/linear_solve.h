#pragma once

#include <cmath>
#include <utility>

namespace tercet::internal
{
  /// Replaces `right_side` by the solution of a small system, with partial pivoting. The matrix is
  /// given row by row, and is overwritten. If it is singular, the solution is not finite.
  inline void solve_in_place(double *matrix, const int n, double *right_side)
  {
    const auto at = [=](const int i, const int j) -> double & { return matrix[i * n + j]; };
    for (int k = 0; k < n; ++k)
      {
        int best = k;
        for (int i = k + 1; i < n; ++i)
          best = std::abs(at(i, k)) > std::abs(at(best, k)) ? i : best;
        for (int j = k; j < n; ++j)
          std::swap(at(k, j), at(best, j));
        std::swap(right_side[k], right_side[best]);
        for (int i = k + 1; i < n; ++i)
          {
            const double factor = at(i, k) / at(k, k);
            for (int j = k + 1; j < n; ++j)
              at(i, j) -= factor * at(k, j);
            right_side[i] -= factor * right_side[k];
          }
      }
    for (int k = n - 1; k >= 0; --k)
      {
        for (int j = k + 1; j < n; ++j)
          right_side[k] -= at(k, j) * right_side[j];
        right_side[k] /= at(k, k);
      }
  }
} // namespace tercet::internal
