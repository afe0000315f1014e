#include <tercet/scheme/order_fix.h>
#include <tercet/scheme/paper/flux_average.h>

namespace tercet::internal
{
  namespace
  {
    template <typename Number, int dim, int normal, bool widths_vary>
    void average_rows(const ConstView &centre_fluxes,
                      const Box &faces,
                      const int n_components,
                      const BlockWidths &widths,
                      const View &averages)
    {
      using Row = OrderFixRow<Number, dim, normal>;
      const auto columns = Row::columns(widths, WidthTable::to_average);
      for_each_row(faces, [&](const Index &row) {
        const Row fluxes(centre_fluxes, row);
        double *result = averages(row);
        const auto row_weights = Row::weights(columns, row, faces.begin[0]);
        for (int c = 0; c < n_components; ++c)
          for_each_pack_tightly<Number>(faces, [&](const std::ptrdiff_t i) {
            const std::ptrdiff_t offset = c * averages.component_stride + i;
            store(
              fluxes.converted(offset, widths_vary ? Row::weights(columns, row, i) : row_weights),
              result + offset);
          });
      });
    }
  } // namespace

  void average_fluxes(const Physics &physics,
                      const ConstView centre_fluxes,
                      const Box &faces,
                      const int direction,
                      const BlockWidths &widths,
                      const View averages)
  {
    const int n = physics.n_components();
    with_constant<2, 3>(physics.dimension(), [&](auto dim) {
      with_constant<0, decltype(dim)::value - 1>(direction, [&](auto normal) {
        sweep(faces, physics.vectorize, [=](auto number) {
          constexpr int n_axes = decltype(dim)::value;
          constexpr int d = decltype(normal)::value;
          if (d == 0 || widths[0]->is_uniform())
            average_rows<decltype(number), n_axes, d, false>(
              centre_fluxes, faces, n, widths, averages);
          else
            average_rows<decltype(number), n_axes, d, true>(
              centre_fluxes, faces, n, widths, averages);
        });
      });
    });
  }
} // namespace tercet::internal
