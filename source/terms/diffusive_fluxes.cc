#include <tercet/terms/diffusive_fluxes.h>
#include <tercet/terms/face_coefficient.h>

namespace tercet::internal
{
  namespace
  {
    /// The mean of ρw is the product of the means plus a third of that of the rises. Only the
    /// density's rises are limited, since the fluxes' own bounds hold the rest.
    template <typename Number, int dim>
    void run_shift_pass(const double gamma,
                        const int n,
                        const ConstView &state,
                        const FrontFields &front,
                        const Columns &columns,
                        const Box &cells)
    {
      for_each_row(cells, [&](const Index &row) {
        const Rows conserved(state, row);
        const Rows plain(front.primitives, row);
        double *shifts = front.near(row);
        for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
          const Number factor = (-1. / 3.) / conserved.at<Number>(i, 0);
          std::array<Number, dim> of_density;
          std::array<Number, dim> weights;
          TERCET_UNROLL
          for (int d = 0; d < dim; ++d)
            {
              of_density[d] = rise_along<Number>(columns, d, row, i, [&](const int k) {
                return conserved.at<Number>(i, 0, moved({}, d, k));
              });
              weights[d] = 0.5 * columns.at<Number>(d, WidthTable::across, row, i);
            }
          const auto rise = [&](const int c, const int d) {
            return weights[d] * (plain.at<Number>(i, c, moved({}, d, 1)) -
                                 plain.at<Number>(i, c, moved({}, d, -1)));
          };
          const auto shift = [&](const int c) {
            std::array<Number, dim> products;
            TERCET_UNROLL
            for (int d = 0; d < dim; ++d)
              products[d] = of_density[d] * rise(c, d);
            return factor * symmetric_sum(products);
          };

          // The plain enthalpy also holds the kinetic energy of the velocity's spread over the
          // cell.
          State<Number, dim + 1> result;
          std::array<Number, dim> spread;
          TERCET_UNROLL
          for (int a = 0; a < dim; ++a)
            {
              const auto square = [&](const int k) {
                return k < dim ? rise(a, (a + k) % dim) * rise(a, (a + k) % dim) : Number(0.);
              };
              result[a] = shift(a);
              spread[a] = square(0) + (square(1) + square(2));
            }
          result[dim] = shift(dim) - (gamma / 6.) * symmetric_sum(spread);
          store_state(result, shifts + i, front.near.component_stride);
          for (int c = dim + 2; c < n; ++c)
            store(shift(c), shifts + i + c * front.near.component_stride);
        });
      });
    }
  } // namespace

  void
  find_gas_shifts(const Gas &gas, const Physics &physics, const BlockStage &stage, const Box &cells)
  {
    with_constant<1, 3>(gas.dimension, [&](auto dimension) {
      sweep(cells,
            physics.vectorize,
            [gamma = gas.gamma,
             n = physics.n_components(),
             state = stage.state,
             front = stage.front,
             columns = Columns(stage.widths),
             cells](auto number) {
              run_shift_pass<decltype(number), decltype(dimension)::value>(
                gamma, n, state, front, columns, cells);
            });
    });
  }

  void add_diffusive_fluxes(const DiffusionPass &pass)
  {
    const int n = pass.physics.n_components();
    const int first = pass.physics.info.is_fluid ? n - pass.physics.info.n_tracers : 0;
    const auto add =
      [n,
       first,
       faces = pass.rows.faces,
       fluxes = pass.rows.fluxes,
       fields = pass.coefficient,
       front = pass.stage.front,
       plain = first > 0 ? pass.stage.front.primitives : pass.stage.state,
       columns = Columns(pass.stage.widths)](auto number, auto dimension, auto d, auto is_even) {
        using Number = decltype(number);
        constexpr int dim = decltype(dimension)::value;
        using Stencil = FaceStencil<Number, dim, decltype(d)::value, decltype(is_even)::value == 1>;
        for_each_row(faces, [&](const Index &row) {
          const Rows values(plain, row);
          const CoefficientRows rows(fields, front, fluxes, row);
          double *flux = fluxes(row);
          for_each_pack_once<Number>(faces, [&](const std::ptrdiff_t i, const auto &out) {
            const Stencil stencil(columns, row, i);
            const FaceCoefficient coefficient(stencil, rows, i, out);
            for (int c = first; c < n; ++c)
              out.add(-without_tail(
                        coefficient.times_slope({values, c, first > 0 ? &rows.near : nullptr, c})),
                      flux + i + c * fluxes.component_stride);
          });
        });
      };
    sweep_faces(pass.physics, pass.rows.direction, pass.is_even, pass.rows.faces, add);
  }
} // namespace tercet::internal
