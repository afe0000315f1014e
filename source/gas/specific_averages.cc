#include <tercet/gas/specific_averages.h>
#include <tercet/scheme/slopes.h>

namespace tercet::internal
{
  SpecificAverages::SpecificAverages(const Gas &gas, const Box &block_cells, const int n_components)
    : gas(gas)
    , cells(block_cells.grown(on_axes(gas.dimension, 2)))
    , n_components(n_components)
    , ratios(cells.grown(on_axes(gas.dimension, 1)), n_components)
    , averages(cells, n_components)
  {}

  ConstView SpecificAverages::operator()(const BlockStage &stage)
  {
    const int dim = gas.dimension;
    const View plain = ratios.view();
    const std::ptrdiff_t stride = plain.component_stride;
    for_each_cell_once(cells.grown(on_axes(dim, 1)), [&](auto number, const Index &cell) {
      using Number = decltype(number);
      const double *q = stage.state(cell);
      double *to = plain(cell);
      const Number volume = 1. / load<Number>(q);
      store(load<Number>(q), to);
      for (int c = 1; c < n_components; ++c)
        store<Number>(volume * (c == gas.energy() ? gas.pressure<Number>(q, stride)
                                                  : load<Number>(q + c * stride)),
                      to + c * stride);
    });

    for_each_cell_once(cells, [&](auto number, const Index &cell) {
      using Number = decltype(number);
      const double *q = plain(cell);
      const auto rises = [&](const int c) {
        auto result = three_zeros<Number>();
        for (int t = 0; t < dim; ++t)
          result[t] =
            RiseAlong<Number>(*stage.widths[t], t, cell)(q + c * stride, step_along(plain, t));
        return result;
      };
      const auto covariance = [&](std::array<Number, 3> a, const std::array<Number, 3> &b) {
        for (int t = 0; t < dim; ++t)
          a[t] *= b[t];
        return sum_over(dim, a) * (1. / 3.);
      };

      const auto of_density = rises(0);
      const Number volume = 1. / load<Number>(q);
      auto spread = three_zeros<Number>();
      double *to = averages.view()(cell);
      store(load<Number>(q), to);
      for (int c = 1; c < n_components; ++c)
        {
          const auto own = rises(c);
          const auto ratio = load<Number>(q + c * stride);
          Number average = ratio - volume * covariance(of_density, own);
          if (c < gas.energy())
            spread[c - 1] = covariance(own, own);
          else if (c == gas.energy()) // Only a jump reaches the bound.
            average = max(average - (0.5 * (gas.gamma - 1.)) * sum_over(dim, spread), 0.5 * ratio);
          store(average, to + c * averages.view().component_stride);
        }
    });
    return averages.view();
  }
} // namespace tercet::internal
