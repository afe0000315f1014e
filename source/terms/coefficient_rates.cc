#include <tercet/scheme/term_pass.h>
#include <tercet/terms/coefficient.h>

// The members of Coefficient that limit the step.
namespace tercet::internal
{
  namespace
  {
    /// The largest rate from `both_faces(Number(), d, row, i)`, the sum of a cell's two
    /// coefficients along d.
    template <typename Reader>
    double largest_rate(const Physics &physics,
                        const BlockStage &stage,
                        const Box &cells,
                        const Reader &both_faces)
    {
      double rate = 0.;
      with_constant<1, 3>(physics.dimension(), [&](auto dimension) {
        rate = sweep(
          cells,
          physics.vectorize,
          [=, columns = Columns(stage.widths), state = stage.state, is_gas = physics.info.is_fluid](
            auto number) {
            using Number = decltype(number);
            Number largest(0.);
            for_each_row(cells, [&](const Index &row) {
              for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
                std::array<Number, decltype(dimension)::value> rates;
                TERCET_UNROLL
                for (int d = 0; d < static_cast<int>(rates.size()); ++d)
                  {
                    const auto inverse =
                      columns.at<Number>(d, WidthTable::inverse_for_rates, row, i);
                    rates[d] = both_faces(number, d, row, i) * (inverse * inverse);
                  }
                const Number sum = symmetric_sum(rates);
                largest = max(is_gas ? sum / load<Number>(state(row) + i) : sum, largest);
              });
            });
            return largest_lane(largest);
          });
      });
      return rate;
    }
  } // namespace

  double Coefficient::rate_in_cells(const BlockStage &stage, const Box &cells)
  {
    constexpr double factor = 2. * steepest_slope;
    const auto rate_of = [&](const Box &box, const double scale, const ConstView &values) {
      return largest_rate(
        physics,
        stage,
        box,
        [scale, values](auto number, int, const Index &row, const std::ptrdiff_t i) {
          using Number = decltype(number);
          return values ? scale * load<Number>(values(row) + i) : Number(scale);
        });
    };
    if (own.constant)
      return rate_of(cells, factor * *own.constant, {});
    if (per_density)
      return rate_of(cells, factor * *per_density, stage.state);

    double rate = 0.;
    for_each_stretch(cells, [&](const Index &first, const int count) {
      read_state(stage, first, count);
      const Box stretch = stretch_of(first, count);
      rate = std::max(rate, rate_of(stretch, factor, dense_view(values[0].data(), stretch)));
    });
    return rate;
  }

  double Coefficient::rate_at_faces(const BlockStage &stage,
                                    const Box &cells,
                                    const std::array<ConstView, 3> &fluxes) const
  {
    return largest_rate(
      physics,
      stage,
      cells,
      [fluxes, own = own](auto number, const int d, const Index &row, const std::ptrdiff_t i) {
        using Number = decltype(number);
        return own.constant ? Number(2. * steepest_slope * *own.constant)
                            : load<Number>(&fluxes[d](row, own.on_faces) + i) +
                                load<Number>(&fluxes[d](moved(row, d, 1), own.on_faces) + i);
      });
  }
} // namespace tercet::internal
