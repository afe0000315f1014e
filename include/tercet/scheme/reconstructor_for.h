#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/reconstructor.h>

namespace tercet::internal
{
  template <typename Function>
  class ReconstructorFor : public Reconstructor
  {
  public:
    explicit ReconstructorFor(const Function &function = {})
      : function(function)
    {}

    void reconstruct(const ReconstructionPass &pass) const override
    {
      if (pass.direction == 0 && !pass.widths->is_uniform())
        run<true>(pass);
      else
        run<false>(pass);
    }

    void find_rises(const RisePass &p) const override
    {
      // An H that takes α as a double can have only one cell's at a time.
      if constexpr (takes_packs_of_alpha)
        sweep(p.cells, p.vectorize, [p, H = function](auto number) {
          run_rise_pass<decltype(number)>(H, p);
        });
      else
        run_flattened<double>([p, H = function](double) { run_rise_pass<double>(H, p); });
    }

  private:
    static constexpr bool takes_packs_of_alpha =
      !std::is_invocable_v<const Function &, Pack, Pack, Widths<Pack>, double>;

    template <typename Number>
    static void run_rise_pass(const Function &H, const RisePass &p)
    {
      const std::ptrdiff_t stride = p.waves.below.component_stride;
      for_each_row(p.cells, [&](const Index &row) {
        const std::ptrdiff_t first = p.waves.below.offset(row);
        for_each_pack<Number>(p.cells, [&](const std::ptrdiff_t i) {
          const auto read = [&](const int column) {
            return load_along<Number>(p.direction, p.widths->column(column), row, i);
          };
          const Widths<Number> down = p.widths->towards(0, read);
          const Widths<Number> up = p.widths->towards(1, read);
          for (std::ptrdiff_t c = 0, at = first + i; c < p.n_components; ++c, at += stride)
            {
              const auto below = load<Number>(p.waves.below.data + at);
              const auto above = load<Number>(p.waves.above.data + at);
              const auto alpha = load<Number>(p.waves.alpha.data + at);
              store<Number>(0.5 * H(above, below, down, alpha), p.waves.fall.data + at);
              store<Number>(0.5 * H(below, above, up, alpha), p.waves.rise.data + at);
            }
        });
      });
    }

    /// Only along a stretched x do the lanes have different widths.
    template <bool widths_vary>
    void run(const ReconstructionPass &p) const
    {
      sweep(p.cells, p.vectorize, [p, H = function](auto number) {
        using Number = decltype(number);
        const double *columns = p.widths->column(0);
        const std::ptrdiff_t column_stride = p.widths->column(1) - columns;

        for_each_row(p.cells, [&](const Index &row) {
          const double *centre = p.averages(row);
          const double *below = p.averages(moved(row, p.direction, -1));
          const double *above = p.averages(moved(row, p.direction, 1));
          double *lower = p.lower_faces(row);
          double *upper = p.upper_faces(row);
          const int across = p.direction == 2 ? row[2] : p.direction * row[1];

          const auto widths_at = [&](const std::ptrdiff_t i) {
            const auto read = [&](const int column) {
              const double *entries = columns + column * column_stride;
              return widths_vary ? load<Number>(entries + i) : Number(entries[across]);
            };
            return std::array<Widths<Number>, 2>{p.widths->towards(0, read),
                                                 p.widths->towards(1, read)};
          };
          const auto row_widths = widths_at(p.cells.begin[0]);

          for (int c = 0; c < p.n_components; ++c)
            {
              const std::conditional_t<takes_packs_of_alpha, Number, double> alpha(p.alpha[c]);
              const std::ptrdiff_t from = c * p.averages.component_stride;
              const std::ptrdiff_t to = c * p.lower_faces.component_stride;
              for_each_pack_tightly<Number>(p.cells, [&](const std::ptrdiff_t i) {
                const auto widths = widths_vary ? widths_at(i) : row_widths;
                const Number q = held(load<Number>(centre + from + i));
                const Number step_below = q - load<Number>(below + from + i);
                const Number step_above = load<Number>(above + from + i) - q;
                const Number fall = H(step_above, step_below, widths[0], alpha);
                const Number rise = H(step_below, step_above, widths[1], alpha);
                store(q - 0.5 * fall, lower + to + i);
                store(q + 0.5 * rise, upper + to + i);
              });
            }
        });
      });
    }

    Function function;
  };
} // namespace tercet::internal
