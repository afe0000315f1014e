#include <tercet/numerics/exact_sum.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace tercet::internal
{
  namespace
  {
    constexpr std::int64_t digit_base = std::int64_t(1) << 32;
    constexpr std::uint64_t digit_mask = digit_base - 1;
  } // namespace

  void ExactSum::add(const double term)
  {
    if (!std::isfinite(term))
      {
        unbounded[0] += term < 0. ? 0 : 1;
        unbounded[1] += term > 0. ? 0 : 1;
        return;
      }

    std::uint64_t bits = 0;
    std::memcpy(&bits, &term, sizeof bits);
    constexpr std::uint64_t leading_one = std::uint64_t(1) << 52;
    const auto exponent = static_cast<int>(bits >> 52 & 0x7ff);
    const std::uint64_t mantissa = (bits & (leading_one - 1)) | (exponent > 0 ? leading_one : 0);
    const int place = std::max(exponent - 1, 0);
    const std::uint64_t upper = mantissa >> (32 - place % 32);
    const std::int64_t sign = term < 0. ? -1 : 1;

    std::int64_t *digit = &digits[place / 32];
    digit[0] += sign * static_cast<std::int64_t>(mantissa << place % 32 & digit_mask);
    digit[1] += sign * static_cast<std::int64_t>(upper & digit_mask);
    digit[2] += sign * static_cast<std::int64_t>(upper >> 32);
  }

  void ExactSum::carry()
  {
    for (int i = 0; i + 1 < n_digits; ++i)
      {
        const std::int64_t kept = digits[i] & (digit_base - 1);
        digits[i + 1] += (digits[i] - kept) / digit_base;
        digits[i] = kept;
      }
  }

  double ExactSum::value() const
  {
    if (unbounded[0] > 0 || unbounded[1] > 0)
      return unbounded[1] == 0 ? HUGE_VAL : unbounded[0] == 0 ? -HUGE_VAL : NAN;

    ExactSum size = *this;
    size.carry();
    const int sign = size.digits.back() < 0 ? -1 : 1;
    for (std::int64_t &digit : size.digits)
      digit *= sign;
    size.carry();

    long double total = 0.;
    for (int i = 0; i < n_digits; ++i)
      if (size.digits[i] != 0)
        total += std::ldexp(static_cast<long double>(size.digits[i]), 32 * i - 1074);
    return sign * static_cast<double>(total);
  }

  void ExactSum::add_over_ranks(std::vector<ExactSum> &sums, const Communicator &communicator)
  {
    constexpr int length = n_digits + 2;
    static_assert(sizeof(ExactSum) == length * sizeof(std::int64_t));
    for (ExactSum &sum : sums)
      sum.carry();
    MPI_Allreduce(MPI_IN_PLACE,
                  sums.data(),
                  static_cast<int>(sums.size()) * length,
                  MPI_INT64_T,
                  MPI_SUM,
                  communicator.handle());
  }
} // namespace tercet::internal
