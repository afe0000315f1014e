#include <tercet/numerics/eigenvalues.h>

#include <deal.II/lac/lapack_full_matrix.h>

namespace tercet::internal
{
  std::vector<std::complex<double>> eigenvalues(const std::vector<double> &matrix, const int size)
  {
    dealii::LAPACKFullMatrix<double> copy(size);
    for (int i = 0; i < size * size; ++i)
      copy(i / size, i % size) = matrix[i];
    copy.compute_eigenvalues();

    std::vector<std::complex<double>> values(size);
    for (int i = 0; i < size; ++i)
      values[i] = copy.eigenvalue(i);
    return values;
  }
} // namespace tercet::internal
