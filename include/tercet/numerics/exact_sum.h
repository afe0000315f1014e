#pragma once

#include <tercet/base/communicator.h>

#include <array>
#include <cstdint>
#include <vector>

namespace tercet::internal
{
  /// A sum of doubles that is rounded only when it is read, so that its bits do not depend on the
  /// order of the terms or on their ranks. A rank may add up to 2^31 of them.
  class ExactSum
  {
  public:
    void add(double term);
    double value() const;

    /// Replaces each sum by its total over the ranks.
    static void add_over_ranks(std::vector<ExactSum> &sums, const Communicator &communicator);

  private:
    static constexpr int n_digits = 68;

    /// Leaves the sign to the highest digit.
    void carry();

    /// To the base 2^32, in units of the least double.
    std::array<std::int64_t, n_digits> digits = {};

    /// How many terms were +inf or NaN, and how many -inf or NaN.
    std::array<std::int64_t, 2> unbounded = {};
  };
} // namespace tercet::internal
