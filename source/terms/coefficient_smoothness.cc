#include <tercet/scheme/term_pass.h>
#include <tercet/terms/coefficient.h>

// The members of Coefficient that judge where it is smooth, and give its values where it is not.
namespace tercet::internal
{
  namespace
  {
    /// K is smooth where its second differences are below this share of it, and rough from twice
    /// that on. A wave of full amplitude is smooth from some 20 cells on.
    constexpr double smooth_bend = 0.1;

    /// The sum over the directions of the differences to the neighbours, with a pair of weights.
    template <typename Number, int dim>
    Number weighted_bends(const Rows &rows,
                          const int c,
                          const Columns &columns,
                          const int column,
                          const Index &row,
                          const std::ptrdiff_t i)
    {
      const auto own = rows.at<Number>(i, c);
      std::array<Number, dim> terms;
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        terms[d] =
          columns.at<Number>(d, column, row, i) * (rows.at<Number>(i, c, moved({}, d, -1)) - own) +
          columns.at<Number>(d, column + 1, row, i) *
            (rows.at<Number>(i, c, moved({}, d, 1)) - own);
      return symmetric_sum(terms);
    }
  } // namespace

  /// The state at the cells' centres, to third order.
  template <int dim>
  void Coefficient::load_centres(const BlockStage &stage, const Index &first, const int count)
  {
    const Index row = moved(first, 0, -first[0]);
    const View to = inputs.view().shifted(first);
    const auto put =
      [&](const ConstView &plain, const int from, const ConstView &shifts, const int c) {
        for_each_once(
          count,
          [&, rows = Rows(plain, row), columns = Columns(stage.widths)](auto number, const int k) {
            using Number = decltype(number);
            const int i = first[0] + k;
            const Number shift = shifts ? load<Number>(&shifts(row, from) + i) : Number(0.);
            store<Number>(rows.at<Number>(i, from) +
                            (shift + weighted_bends<Number, dim>(
                                       rows, from, columns, WidthTable::to_centre, row, i)),
                          &to(row, c) + i);
          });
      };
    put(stage.state, 0, {}, 0);
    if (!gas || !depends_on_state)
      return;

    for (int c = 1; c < physics.n_components(); ++c)
      put(stage.front.primitives, c <= gas->energy() ? c - 1 : c, stage.front.near, c);
    for_each_once(count,
                  [rho = to(first),
                   p = &to(first, gas->energy()),
                   factor = 1. / gas->heat_capacity()](auto number, const int i) {
                    using Number = decltype(number);
                    store<Number>(factor * load<Number>(rho + i) * load<Number>(p + i), p + i);
                  });
  }

  /// The cells' own states, but with whatever diffuses a `share` of the way to a neighbour's.
  void Coefficient::load_midway(const BlockStage &stage,
                                const Index &first,
                                const int count,
                                const Index &to_other,
                                const double share)
  {
    load_cells(stage, first, count);
    const ConstView &plain = gas ? stage.front.primitives : stage.state;
    for (int i = 0; i < count; ++i)
      {
        const Index cell = moved(first, 0, i);
        const auto midway = [&](const int c) {
          return (1. - share) * plain(cell, c) + share * plain(cell + to_other, c);
        };
        if (kind == Kind::viscosity)
          inputs.view()({i, 0, 0}, gas->energy()) =
            *stage.state(cell) * midway(gas->dimension) / gas->heat_capacity();
        else
          for (int c = gas ? gas->energy() + 1 : 0; c < physics.n_components(); ++c)
            inputs.view()({i, 0, 0}, c) =
              std::clamp(midway(c), stage.ranges[c].least, stage.ranges[c].greatest);
      }
  }

  /// `at_centres` is K for the states at the centres of a stretch of cells. It is null where the
  /// plain values are averages already.
  template <int dim>
  void Coefficient::judge_smoothness(const BlockStage &stage,
                                     const Box &cells,
                                     const double *at_centres) const
  {
    sweep(cells,
          physics.vectorize,
          [=,
           columns = Columns(stage.widths),
           wide = stage.front.wide,
           c = own.plain,
           near = component_of(stage.front.near, own.shift)](auto number) {
            using Number = decltype(number);
            for_each_row(cells, [&](const Index &row) {
              const Rows plain(wide, row);
              double *result = near(row);
              for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
                const auto at = [&](const Index &offset) { return plain.at<Number>(i, c, offset); };
                const Number value = at({});
                Number bend(0.);
                TERCET_UNROLL
                for (int d = 0; d < dim; ++d)
                  bend = max(abs((at(moved({}, d, -1)) + at(moved({}, d, 1))) - 2. * value), bend);
                Number shift(0.);
                if (at_centres != nullptr)
                  {
                    const Number change = load<Number>(at_centres + (i - cells.begin[0])) - value;
                    shift = change + weighted_bends<Number, dim>(
                                       plain, c, columns, WidthTable::to_average, row, i);
                    bend = max(bend, abs(change)); // This keeps a NaN.
                  }

                const Number bound = smooth_bend * value;
                Number smoothness(1.);
                if (const auto is_smooth = bend < bound; !all(is_smooth))
                  {
                    const auto counts = bend < 2. * bound;
                    smoothness = select(
                      is_smooth,
                      smoothness,
                      select(counts, 2. - bend / select(counts, bound, smoothness), Number(0.)));
                    shift = select(counts, shift, Number(0.));
                  }
                store_state(std::array{shift, smoothness}, result + i, near.component_stride);
              });
            });
          });
  }

  void Coefficient::find_shifts(const BlockStage &stage, const Box &near)
  {
    if (own.constant)
      return;
    with_constant<1, 3>(physics.dimension(), [&](auto dimension) {
      constexpr int dim = decltype(dimension)::value;
      if (per_density)
        return judge_smoothness<dim>(stage, near, nullptr);
      for_each_stretch(near, [&](const Index &first, const int count) {
        const double *at_centres = &stage.front.wide(first, own.plain);
        if (depends_on_state || kind == Kind::of_tracers)
          {
            load_centres<dim>(stage, first, count);
            read(stage, first, count, values[0].data());
            at_centres = values[0].data();
          }
        judge_smoothness<dim>(stage, stretch_of(first, count), at_centres);
      });
    });
  }

  /// Two layers conduct as their harmonic mean does. But where K depends on what diffuses, that
  /// mean would stop a front at a cold cell. So each cell's K is its mean over the values
  /// between the two (Kirchhoff's transformation), by Simpson's rule.
  void Coefficient::find_rough_values(const BlockStage &stage,
                                      const FaceRows &rows,
                                      const Index &first,
                                      const int count)
  {
    std::array<const double *, 2> sides = {};
    for (int side = 0; side < 2; ++side)
      {
        const Index cell = moved(first, rows.direction, side - 1);
        sides[side] = &stage.front.wide(cell, own.plain);
        if (!per_density && depends_on_state)
          {
            for (const int k : {side, 2})
              {
                load_midway(
                  stage, cell, count, moved({}, rows.direction, 1 - 2 * side), k == 2 ? 1. : 0.5);
                read(stage, cell, count, values[k].data());
              }
            for (int i = 0; i < count; ++i)
              values[side][i] =
                ((sides[side][i] + values[2][i]) + 4. * values[side][i]) * (1. / 6.);
            sides[side] = values[side].data();
          }
      }
    for_each_once(count,
                  [sides,
                   first,
                   d = rows.direction,
                   columns = Columns(stage.widths),
                   result = &rows.fluxes(first, own.on_faces)](auto number, const int i) {
                    using Number = decltype(number);
                    const auto valid_or = [&](const int side, const Number &other) {
                      const auto value = load<Number>(sides[side] + i);
                      return select(is_valid(value), value, other);
                    };
                    const Number a = valid_or(0, valid_or(1, Number(0.)));
                    const Number b = valid_or(1, a);
                    // The two half cells are resistances in series.
                    const Number mean =
                      columns.at<Number>(d, WidthTable::share, first, first[0] + i) * a +
                      columns.at<Number>(d, WidthTable::share + 1, first, first[0] + i, -1) * b;
                    store<Number>(min(a, b) * (max(a, b) / max(mean, Number(least_divisor))),
                                  result + i);
                  });
  }

  void Coefficient::prepare_faces(const BlockStage &stage, const FaceRows &rows)
  {
    if (own.constant)
      return;
    if (failed_cell && rows.faces.contains(*failed_cell))
      {
        *rows.fluxes(*failed_cell) = NAN;
        failed_cell.reset();
      }

    const ConstView smoothness = component_of(stage.front.near, own.shift + 1);
    for_each_stretch(rows.faces, [&](const Index &first, const int count) {
      const Box faces = box_of({count, 1, 1});
      const auto is_rough = [=,
                             below = smoothness(moved(first, rows.direction, -1)),
                             above = smoothness(first)](auto number) {
        using Number = decltype(number);
        Number least(1.);
        for_each_pack<Number>(faces, [&](const std::ptrdiff_t i) {
          least = min(min(load<Number>(below + i), load<Number>(above + i)), least);
        });
        return any(least < Number(1.));
      };
      if (sweep(faces, physics.vectorize, is_rough))
        find_rough_values(stage, rows, first, count);
    });
  }
} // namespace tercet::internal
