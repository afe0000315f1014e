#pragma once

#include <complex>
#include <vector>

namespace tercet::internal
{
  /// Of a square matrix, which is given row by row.
  std::vector<std::complex<double>> eigenvalues(const std::vector<double> &matrix, int size);
} // namespace tercet::internal
