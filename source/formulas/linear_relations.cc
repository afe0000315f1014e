#include <tercet/formulas/linear_relations.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Nodes, each with its power. The number -1 - k stands for "node k is not 0", as 1 or 0.
    using Monomial = std::map<int, int>;
    using Polynomial = std::map<Monomial, double>;

    /// A longer polynomial counts as a single factor.
    constexpr std::size_t most_terms = 256;

    Polynomial plus(Polynomial sum, const double factor, const Polynomial &terms)
    {
      constexpr double round_off = 1e-14;
      for (const auto &[monomial, coefficient] : terms)
        if (std::abs(sum[monomial] += factor * coefficient) <=
            round_off * std::abs(factor * coefficient))
          sum.erase(monomial);
      return sum;
    }

    Polynomial times(const Polynomial &a, const Polynomial &b)
    {
      Polynomial product;
      for (const auto &[left, of_left] : a)
        for (const auto &[right, of_right] : b)
          {
            Monomial both = left;
            for (const auto &[factor, power] : right)
              if ((both[factor] += power) == 0)
                both.erase(factor);
            product = plus(std::move(product), of_left, {{both, of_right}});
          }
      return product;
    }

    Polynomial power_of(const int factor, const int power)
    {
      return {{{{factor, power}}, 1.}};
    }

    Polynomial inverse_of(const Polynomial &divisor, const int number)
    {
      if (divisor.size() != 1)
        return power_of(number, -1);
      Monomial inverse = divisor.begin()->first;
      for (auto &factor : inverse)
        factor.second *= -1;
      return {{inverse, 1. / divisor.begin()->second}};
    }

    /// `known` has the polynomials of all earlier nodes.
    Polynomial multiplied_out(const Node &node, const std::vector<Polynomial> &known)
    {
      const auto of = [&](const int k) -> const Polynomial & { return known[node.arguments[k]]; };
      switch (node.operation)
        {
          case Operation::constant:
            return plus({}, node.value, {{{}, 1.}});
          case Operation::add:
          case Operation::subtract:
            return plus(of(0), node.operation == Operation::add ? 1. : -1., of(1));
          case Operation::negate:
            return plus({}, -1., of(0));
          case Operation::multiply:
            return times(of(0), of(1));
          case Operation::divide:
            return times(of(0), inverse_of(of(1), node.arguments[1]));
          case Operation::choose:
            return plus(
              of(2), 1., times(power_of(-1 - node.arguments[0], 1), plus(of(1), -1., of(2))));
          default:
            return power_of(static_cast<int>(known.size()), 1);
        }
    }
  } // namespace

  std::vector<std::vector<double>> linear_relations(const std::vector<Formula> &formulas)
  {
    Graph graph;
    std::vector<int> results;
    results.reserve(formulas.size());
    for (const Formula &formula : formulas)
      results.push_back(graph.import(*formula.graph, formula.node));
    std::vector<Polynomial> known;
    for (int number = 0; number < graph.size(); ++number)
      {
        const Polynomial own = multiplied_out(graph[number], known);
        known.push_back(own.size() > most_terms ? power_of(number, 1) : own);
      }

    // Gaussian elimination, in which each row remembers the weights that have made it.
    std::vector<std::pair<Polynomial, std::vector<double>>> pivots;
    std::vector<std::vector<double>> relations;
    for (std::size_t k = 0; k < results.size(); ++k)
      {
        Polynomial row = known[results[k]];
        std::vector<double> weights(results.size());
        weights[k] = 1.;
        for (const auto &[pivot, its_weights] : pivots)
          if (const auto entry = row.find(pivot.begin()->first); entry != row.end())
            {
              const double factor = -entry->second / pivot.begin()->second;
              row = plus(std::move(row), factor, pivot);
              for (std::size_t j = 0; j < k; ++j)
                weights[j] += factor * its_weights[j];
            }
        if (row.empty())
          relations.push_back(weights);
        else
          pivots.emplace_back(row, weights);
      }
    return relations;
  }
} // namespace tercet::internal
