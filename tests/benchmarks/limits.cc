// Prints this core's peak arithmetic without fused operations, and its bandwidth to memory.

#include <tercet/base/sweep.h>
#include <tercet/base/timings.h>

#include <iostream>

namespace
{
  using namespace tercet::internal;

  /// Half additions and half multiplications, in chains enough to hide their latency.
  double operations_per_second(const double factor)
  {
    constexpr int n_chains = 12;
    constexpr int n_rounds = 20'000'000;
    std::array<Pack, n_chains> chains;
    TERCET_UNROLL
    for (int i = 0; i < n_chains; ++i)
      chains[i] = Pack(factor + i);

    const double start = seconds_now();
    for (int round = 0; round < n_rounds; ++round)
      {
        TERCET_UNROLL
        for (int i = 0; i < n_chains; ++i)
          chains[i] = i % 2 == 0 ? chains[i] + factor : chains[i] * factor;
      }
    Pack sum(0.);
    TERCET_UNROLL
    for (int i = 0; i < n_chains; ++i)
      sum += chains[i];
    return tercet::all(sum > Pack(0.))
             ? 1. * n_chains * n_rounds * lanes<Pack> / (seconds_now() - start)
             : 0.;
  }

  /// Bytes read and written by c = a + b, on arrays that no cache holds.
  double bytes_per_second()
  {
    constexpr std::size_t length = 1 << 24;
    constexpr int n_rounds = 10;
    std::vector<double> a(length, 1.);
    std::vector<double> b(length, 2.);
    std::vector<double> c(length);
    const double start = seconds_now();
    for (int round = 0; round < n_rounds; ++round)
      {
        for (std::size_t i = 0; i < length; i += lanes<Pack>)
          store(load<Pack>(&a[i]) + load<Pack>(&b[i]), &c[i]);
        a.swap(c);
      }
    return a.back() > 0. ? 3. * sizeof(double) * length * n_rounds / (seconds_now() - start) : 0.;
  }
} // namespace

int main(const int argc, char **)
{
  std::cout << R"({"operations": )" << operations_per_second(1. + 1e-9 * argc) << R"(, "bytes": )"
            << bytes_per_second() << "}\n";
}
