#pragma once

#include <tercet/base/config.h>

// GCC 12 warns falsely within its own AVX-512 headers (GCC bug 105593).
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include <array>
#include <cmath>

/// @file
/// Pointwise code is written once, for a `Number` that is either a double or a pack of doubles.
/// These functions take both, and give each lane of a pack the bits that they give a double.

namespace tercet
{
  /// The variables of one cell, or of a pack of cells.
  template <typename Number, int n_components>
  using State = std::array<Number, n_components>;

  /// The slowest and the fastest signal speed along a direction, with their signs.
  template <typename Number>
  struct WaveSpeeds
  {
    Number slowest;
    Number fastest;
  };

  using std::abs;
  using std::sqrt;

  /// The smaller number; `b` if either is not a number.
  inline double min(const double a, const double b)
  {
    return a < b ? a : b;
  }

  /// The larger number; `b` if either is not a number.
  inline double max(const double a, const double b)
  {
    return a > b ? a : b;
  }

  /// `test ? a : b`, lane by lane.
  inline double select(const bool test, const double a, const double b)
  {
    return test ? a : b;
  }

  /// Whether a test holds in every lane.
  inline bool all(const bool test)
  {
    return test;
  }

  /// Whether a test holds in some lane.
  inline bool any(const bool test)
  {
    return test;
  }

  /// `value`, negated where `sign` is negative.
  inline double times_sign(const double value, const double sign)
  {
    return value * std::copysign(1., sign);
  }

  /// `function(value)` for a function of doubles, such as `std::exp`, one lane after the other.
  template <typename Function>
  double lane_by_lane(const Function &function, const double value)
  {
    return function(value);
  }

  /// @cond
#if TERCET_SIMD
  namespace internal
  {
    /// As many doubles as a vector register holds.
    using Pack = xsimd::batch<double>;
    using PackMask = xsimd::batch_bool<double>;
  } // namespace internal

  // These are no templates, so that a double may stand for a pack in any argument.
  // clang-format off
  inline internal::Pack abs(const internal::Pack &value) { return xsimd::abs(value); }
  inline internal::Pack sqrt(const internal::Pack &value) { return xsimd::sqrt(value); }
  inline bool all(const internal::PackMask &test) { return xsimd::all(test); }
  inline bool any(const internal::PackMask &test) { return xsimd::any(test); }
  // clang-format on

  // What xsimd's min and max make of NaN and of zeros of both signs depends on its version and on
  // the processor. The instructions of x86 are defined as the functions for doubles are.
  inline internal::Pack min(const internal::Pack &a, const internal::Pack &b)
  {
#if XSIMD_WITH_AVX512F
    return _mm512_min_pd(a, b);
#elif XSIMD_WITH_AVX
    return _mm256_min_pd(a, b);
#elif XSIMD_WITH_SSE2
    return _mm_min_pd(a, b);
#else
    return xsimd::select(a < b, a, b);
#endif
  }

  inline internal::Pack max(const internal::Pack &a, const internal::Pack &b)
  {
#if XSIMD_WITH_AVX512F
    return _mm512_max_pd(a, b);
#elif XSIMD_WITH_AVX
    return _mm256_max_pd(a, b);
#elif XSIMD_WITH_SSE2
    return _mm_max_pd(a, b);
#else
    return xsimd::select(a > b, a, b);
#endif
  }

  inline internal::Pack
  select(const internal::PackMask &test, const internal::Pack &a, const internal::Pack &b)
  {
    return xsimd::select(test, a, b);
  }

  inline internal::Pack times_sign(const internal::Pack &value, const internal::Pack &sign)
  {
    return value ^ (sign & internal::Pack(-0.));
  }

  template <typename Function>
  internal::Pack lane_by_lane(const Function &function, const internal::Pack &value)
  {
    std::array<double, internal::Pack::size> lanes{};
    value.store_unaligned(lanes.data());
    for (double &lane : lanes)
      lane = function(lane);
    return internal::Pack::load_unaligned(lanes.data());
  }
#else
  namespace internal
  {
    using Pack = double;
  }
#endif
  /// @endcond
} // namespace tercet
