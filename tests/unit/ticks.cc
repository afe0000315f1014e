#include <tercet/base/text.h>
#include <tercet/pictures/ticks.h>

#include <boost/test/unit_test.hpp>

#include <random>
#include <set>

using namespace tercet::internal;

namespace ticks
{
  std::string lettering(const Scale &scale)
  {
    const Ruler ruler = make_ruler(scale, "p", 5.);
    std::vector<std::string> texts;
    for (const Tick &tick : ruler.ticks)
      if (!tick.text.empty())
        texts.push_back(tick.text);
    return ruler.label + ": " + join(texts, " ");
  }

  long n_characters(const std::string &utf8)
  {
    return std::count_if(utf8.begin(), utf8.end(), [](const char c) { return (c & 0xc0) != 0x80; });
  }
} // namespace ticks

BOOST_AUTO_TEST_SUITE(ticks)

BOOST_AUTO_TEST_CASE(ticks_are_round_and_labels_take_factor_and_offset)
{
  BOOST_TEST(lettering({0., 1.}) == "p: 0.0 0.2 0.4 0.6 0.8 1.0");
  BOOST_TEST(lettering({-7., 12.}) == "p: −5 0 5 10");
  BOOST_TEST(lettering({0., 4e-9}) == "p / 10⁻⁹: 0 1 2 3 4");
  BOOST_TEST(lettering({1e6, 3e6}) == "p / 10⁶: 1.0 1.5 2.0 2.5 3.0");
  BOOST_TEST(lettering({101325., 101325.04}) == "p − 101325: 0.00 0.01 0.02 0.03 0.04");
  BOOST_TEST(lettering({-1. - 2e-8, -1. + 2e-8}) == "(p + 1) / 10⁻⁸: −2 −1 0 1 2");
  BOOST_TEST(lettering({1e-9, 1., true}) == "p: 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 10⁰");
  BOOST_TEST(lettering({0.1, 3., true}) == "p: 0.1 0.2 0.5 1 2");
}

BOOST_AUTO_TEST_CASE(any_values_get_a_few_short_distinct_ticks_on_their_scale)
{
  std::mt19937 random(1);
  const auto uniform = [&](const double a, const double b) {
    return std::uniform_real_distribution(a, b)(random);
  };
  for (int trial = 0; trial < 5000; ++trial)
    {
      Extent extent{trial % 2 == 0};
      const double value = (trial % 4 == 1 ? -1. : 1.) * std::pow(10., uniform(-40., 40.));
      extent.include(value);
      extent.include(value + std::abs(value) * std::pow(10., uniform(-18., 12.)));
      const Ruler ruler = make_ruler(extent.scale(), "p", uniform(1., 10.));

      std::set<std::string> texts;
      for (const Tick &tick : ruler.ticks)
        {
          BOOST_REQUIRE_LT(std::abs(ruler.scale.fraction(tick.value) - 0.5), 0.55);
          BOOST_REQUIRE_LE(n_characters(tick.text), 7);
          BOOST_REQUIRE(tick.text.empty() || texts.insert(tick.text).second);
        }
      BOOST_REQUIRE_GE(texts.size(), 2U);
      BOOST_REQUIRE_LE(texts.size(), 11U);
    }
}

BOOST_AUTO_TEST_CASE(a_constant_lies_in_the_middle_of_its_scale)
{
  for (const double value : {0., -3., 1e-30, 101325.})
    {
      Extent extent;
      extent.include(value);
      BOOST_CHECK_CLOSE(extent.scale().fraction(value), 0.5, 1e-9);
    }
}

BOOST_AUTO_TEST_SUITE_END()
