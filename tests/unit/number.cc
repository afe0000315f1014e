#include <tercet/base/number.h>

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>

using namespace tercet;
using internal::Pack;

namespace number
{
  using Limits = std::numeric_limits<double>;

  /// Volatile, so that the processor answers, and not the compiler.
  const volatile double awkward[] = {
    0., -0., 1., -1., Limits::denorm_min(), Limits::infinity(), -Limits::infinity(), NAN};

  bool all_lanes_have_the_bits(const Pack &pack, const double value)
  {
    std::array<std::uint64_t, sizeof(Pack) / sizeof(double)> lanes{};
    std::memcpy(lanes.data(), &pack, sizeof(pack));
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof(value));
    return std::all_of(lanes.begin(), lanes.end(), [&](const auto lane) { return lane == bits; });
  }
} // namespace number

BOOST_AUTO_TEST_SUITE(number)

BOOST_AUTO_TEST_CASE(min_and_max_give_their_second_argument_unless_the_first_wins)
{
  for (const double a : awkward)
    for (const double b : awkward)
      BOOST_TEST_CONTEXT("a = " << a << ", b = " << b)
      {
        BOOST_TEST(all_lanes_have_the_bits(tercet::min(Pack(a), Pack(b)), a < b ? a : b));
        BOOST_TEST(all_lanes_have_the_bits(tercet::max(Pack(a), Pack(b)), a > b ? a : b));
        BOOST_TEST(all_lanes_have_the_bits(Pack(tercet::min(a, b)), a < b ? a : b));
        BOOST_TEST(all_lanes_have_the_bits(Pack(tercet::max(a, b)), a > b ? a : b));
      }
}

BOOST_AUTO_TEST_CASE(signs_of_packs_are_those_of_doubles)
{
  for (const double a : awkward)
    {
      BOOST_TEST(all_lanes_have_the_bits(tercet::abs(Pack(a)), std::abs(a)));
      for (const double b : awkward)
        if (!std::isnan(a))
          BOOST_TEST(all_lanes_have_the_bits(times_sign(Pack(a), Pack(b)), times_sign(a, b)));
    }
}

BOOST_AUTO_TEST_SUITE_END()
