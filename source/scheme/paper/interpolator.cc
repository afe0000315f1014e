#include <tercet/base/sweep.h>
#include <tercet/scheme/paper/interpolator.h>
#include <tercet/scheme/reconstructions.h>

namespace tercet::internal
{
  namespace
  {
    constexpr int width = lanes<Pack>;

    constexpr int power(const int base, const int exponent)
    {
      return exponent == 0 ? 1 : base * power(base, exponent - 1);
    }

    template <int dim>
    constexpr int stencil_size = power(3, dim);

    /// The values of a cell and all its neighbours, x running fastest. Splitting along a direction
    /// leaves the two halves in the neighbours' places.
    template <int dim>
    using Stencil = std::array<Pack, stencil_size<dim>>;

    /// Towards the lower and the upper face, for each direction.
    template <int dim>
    using StencilWidths = std::array<std::array<Widths<Pack>, 2>, dim>;

    /// Whether a place in the stencil has the middle index along one of the directions in `mask`.
    constexpr bool is_central(const int place, const int mask)
    {
      return mask != 0 && ((mask % 2 == 1 && place % 3 == 1) || is_central(place / 3, mask / 2));
    }

    /// Splits along `d`, once the directions in the mask `done` are split.
    template <int dim, int d, int done>
    Stencil<dim> split_along(Stencil<dim> q, const StencilWidths<dim> &widths, const double alpha)
    {
      constexpr int step = power(3, d);
#pragma GCC unroll 27
      for (int place = step; place < stencil_size<dim> - step; ++place)
        if (place / step % 3 == 1 && !is_central(place, done))
          {
            const Pack below = q[place] - q[place - step];
            const Pack above = q[place + step] - q[place];
            const Pack offset = 0.125 * (H3Lc()(below, above, widths[d][1], Pack(alpha)) +
                                         H3Lc()(above, below, widths[d][0], Pack(alpha)));
            q[place - step] = q[place] - offset;
            q[place + step] = q[place] + offset;
          }
      return q;
    }

    /// The mean over all orders of splitting along the directions that are not `done`.
    template <int dim, int done = 0>
    [[gnu::flatten]] Stencil<dim>
    split_rest(const Stencil<dim> &q, const StencilWidths<dim> &widths, const double alpha)
    {
      constexpr int n_left = dim - (done & 1) - (done >> 1 & 1) - (done >> 2);
      if constexpr (n_left == 0)
        return q;
      else
        {
          std::array<Stencil<dim>, n_left> orders;
          int order = 0;
          TERCET_UNROLL
          for (int direction = 0; direction < dim; ++direction)
            with_constant<0, dim - 1>(direction, [&](auto constant) {
              constexpr int d = decltype(constant)::value;
              if constexpr ((done >> d & 1) == 0)
                orders[order++] = split_rest<dim, done | 1 << d>(
                  split_along<dim, d, done>(q, widths, alpha), widths, alpha);
            });

          Stencil<dim> mean = orders[0];
#pragma GCC unroll 27
          for (int place = 0; place < stencil_size<dim>; ++place)
            if (!is_central(place, power(2, dim) - 1))
              {
                std::array<Pack, n_left> terms;
                for (int i = 0; i < n_left; ++i)
                  terms[i] = orders[i][place];
                mean[place] = symmetric_sum(terms) / double(n_left);
              }
          return mean;
        }
    }

    template <int dim>
    void split_families(const ConstView coarse,
                        const Index *parents,
                        const BlockWidths &tables,
                        const std::vector<double> &alpha,
                        const View result)
    {
      StencilWidths<dim> widths;
      for (int d = 0; d < dim; ++d)
        for (int side = 0; side < 2; ++side)
          widths[d][side] = tables[d]->towards(side, [&](const int column) {
            return gather<Pack>(
              [&](const int lane) { return tables[d]->column(column)[parents[lane][d]]; });
          });
      std::array<const double *, width> corners{};
      for (int lane = 0; lane < width; ++lane)
        corners[lane] = coarse(parents[lane] - on_axes(dim, 1));

      for (int c = 0; c < static_cast<int>(alpha.size()); ++c)
        {
          Stencil<dim> q;
          for (int place = 0; place < stencil_size<dim>; ++place)
            {
              const std::ptrdiff_t offset = c * coarse.component_stride + place % 3 +
                                            place / 3 % 3 * coarse.y_stride +
                                            place / 9 * coarse.z_stride;
              q[place] = gather<Pack>([&](const int lane) { return corners[lane][offset]; });
            }
          q = split_rest<dim>(q, widths, alpha[c]);
          for (int child = 0; child < 1 << dim; ++child)
            {
              const Index offset = child_offset(child);
              store(q[2 * offset[0] + 6 * offset[1] + 18 * offset[2]], &result({0, child, 0}, c));
            }
        }
    }
  } // namespace

  PaperInterpolator::PaperInterpolator(const Physics &physics, std::vector<double> alpha)
    : Interpolator(physics)
    , alpha(std::move(alpha))
  {}

  void PaperInterpolator::split_pack(const ConstView coarse,
                                     const ConstView deviations,
                                     const Index *parents,
                                     const BlockWidths &widths,
                                     const View families)
  {
    with_constant<1, 3>(physics.dimension(), [&](auto dim) {
      split_families<decltype(dim)::value>(
        deviations ? deviations : coarse, parents, widths, alpha, families);
    });
  }
} // namespace tercet::internal
