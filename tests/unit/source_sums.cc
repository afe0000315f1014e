#include <tercet/formulas/linear_relations.h>
#include <tercet/formulas/scope.h>

#include <boost/test/unit_test.hpp>

using namespace tercet::internal;

namespace source_sums
{
  std::vector<std::vector<double>> relations_of(const std::vector<std::string> &texts)
  {
    Scope scope(1);
    scope.add_variables({"a", "b"}, "");
    std::vector<Formula> formulas;
    formulas.reserve(texts.size());
    for (const std::string &text : texts)
      formulas.push_back(scope.number(text));
    return linear_relations(formulas);
  }
} // namespace source_sums

BOOST_AUTO_TEST_SUITE(source_sums)

BOOST_AUTO_TEST_CASE(a_sum_is_found_however_the_formulas_are_written)
{
  using Relations = std::vector<std::vector<double>>;
  BOOST_TEST((relations_of({"x*(b - a)", "2*a*x - 2*x*b"}) == Relations{{2., 1.}}));
  BOOST_TEST(
    (relations_of({"if(a > 2, 8*b/x, 0)", "-if(a > 2, b/(2*x), 0)"}) == Relations{{1. / 16., 1.}}));
  BOOST_TEST((relations_of({"-a", "a - exp(b)", "exp(b)"}) == Relations{{1., 1., 1.}}));
}

BOOST_AUTO_TEST_CASE(formulas_that_only_look_alike_have_none)
{
  BOOST_TEST(relations_of({"a - b", "b - 1.000001*a"}).empty());
  BOOST_TEST(relations_of({"if(a > 2, b, 0)", "if(a > 3, -b, 0)"}).empty());
  BOOST_TEST(relations_of({"1/(a + b)", "-1/a - 1/b"}).empty());
}

BOOST_AUTO_TEST_SUITE_END()
