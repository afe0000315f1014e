#include <tercet/gas/euler.h>
#include <tercet/numerics/gauss.h>
#include <tercet/scheme/admissibility.h>
#include <tercet/scheme/term_pass.h>
#include <tercet/sources/gas_points.h>

namespace tercet::internal
{
  namespace
  {
    template <typename Number, std::size_t n>
    State<Number, n> primitive_of_gas(const IdealGas &gas, State<Number, n> q)
    {
      const Number volume = 1. / q[0];
      std::array<Number, n - 2> twice_kinetic;
      TERCET_UNROLL
      for (std::size_t a = 0; a < n - 2; ++a)
        {
          twice_kinetic[a] = q[1 + a] * (q[1 + a] * volume);
          q[1 + a] *= volume;
        }
      q[n - 1] = gas.pressure_of<Number>(q[n - 1] - 0.5 * symmetric_sum(twice_kinetic));
      return q;
    }

    /// One variable of a pack of cells at their Gauss points, in the order of GaussStates.
    template <typename Number, int dim>
    std::array<Number, 1 << dim> at_gauss_points(const Rows &state,
                                                 const Columns &columns,
                                                 const Index &row,
                                                 const std::ptrdiff_t i,
                                                 const int c)
    {
      std::array<Number, dim> rises;
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        rises[d] = (2. * gauss_2::point) * rise_along<Number>(columns, d, row, i, [&](const int k) {
                     return state.at<Number>(i, c, moved({}, d, k));
                   });
      std::array<Number, 1 << dim> values;
      TERCET_UNROLL
      for (std::size_t p = 0; p < values.size() / 2; ++p)
        {
          std::array<Number, dim> terms;
          TERCET_UNROLL
          for (int d = 0; d < dim; ++d)
            terms[d] = (p >> d & 1) != 0 ? rises[d] : -rises[d];
          const Number change = symmetric_sum(terms);
          values[p] = state.at<Number>(i, c) + change;
          values[values.size() - 1 - p] = state.at<Number>(i, c) - change;
        }
      return values;
    }
  } // namespace

  void make_gas_primitive(const Physics &physics,
                          const IdealGas &gas,
                          const View &states,
                          const Box &box)
  {
    with_constant<1, 3>(physics.dimension(), [&](auto dimension) {
      sweep(box, physics.vectorize, [=, n = physics.n_components()](auto number) {
        using Number = decltype(number);
        constexpr int n_gas = decltype(dimension)::value + 2;
        const std::ptrdiff_t stride = states.component_stride;
        for_each_row(box, [&](const Index &row) {
          for_each_pack_once<Number>(
            box, [&, q = states(row)](const std::ptrdiff_t i, const auto &out) {
              const auto w = primitive_of_gas(gas, load_state<Number, n_gas>(q + i, stride));
              TERCET_UNROLL
              for (int c = 1; c < n_gas; ++c)
                out.put(w[c], q + i + c * stride);
              for (int c = n_gas; c < n; ++c)
                out.put(load<Number>(q + i + c * stride) / w[0], q + i + c * stride);
            });
        });
      });
    });
  }

  bool find_gas_at_points(const Physics &physics,
                          const IdealGas &gas,
                          const BlockStage &stage,
                          const Index &first,
                          const int count,
                          const View &points)
  {
    const Box cells = box_of({count, 1, 1}).shifted(first);
    const Index row = moved(first, 0, -first[0]);
    bool are_sound = false;
    with_constant<1, 3>(physics.dimension(), [&](auto dimension) {
      are_sound =
        sweep(cells,
              physics.vectorize,
              [=,
               n = physics.n_components(),
               state = Rows(stage.state, row),
               columns = Columns(stage.widths)](auto number) {
                using Number = decltype(number);
                constexpr int dim = decltype(dimension)::value;
                const Euler<dim> euler = {gas};
                const std::ptrdiff_t stride = points.component_stride;
                Number faults(0.);
                for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
                  double *result = points({}) + (i - first[0]);
                  std::array<std::array<Number, 1 << dim>, dim + 2> values;
                  TERCET_UNROLL
                  for (int c = 0; c < dim + 2; ++c)
                    values[c] = at_gauss_points<Number, dim>(state, columns, row, i, c);
                  TERCET_UNROLL
                  for (int p = 0; p < 1 << dim; ++p)
                    {
                      State<Number, dim + 2> q;
                      TERCET_UNROLL
                      for (int c = 0; c < dim + 2; ++c)
                        q[c] = values[c][p];
                      faults = select(is_sound(euler, q), faults, Number(1.));
                      store_state(primitive_of_gas(gas, q), result + p * points.y_stride, stride);
                    }
                  for (int c = dim + 2; c < n; ++c)
                    {
                      const auto masses = at_gauss_points<Number, dim>(state, columns, row, i, c);
                      TERCET_UNROLL
                      for (int p = 0; p < 1 << dim; ++p)
                        store<Number>(masses[p] / values[0][p],
                                      result + p * points.y_stride + c * stride);
                    }
                });
                return all(faults == Number(0.));
              });
    });
    return are_sound;
  }
} // namespace tercet::internal
