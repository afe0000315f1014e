#pragma once

#include <tercet/scheme/local/cell_faces.h>
#include <tercet/scheme/local/passes.h>

// From cell averages to admissible face averages, along the direction d.
namespace tercet::internal
{
  /// Where a pack of cells and its faces lie.
  template <typename Number, int d, int n>
  class FaceSite
  {
  public:
    /// The cell at x = 0 of a row.
    FaceSite(const FacePass &p, const Index &row)
      : centre(p.averages(row))
      , varying(p.deviations ? p.deviations(row) : centre)
      , lower(p.lower_faces(row))
      , upper(p.upper_faces(row))
      , entries(p.widths->column(0) + row[d])
      , step(d == 1 ? p.averages.y_stride : p.averages.z_stride)
      , stride(p.averages.component_stride)
      , column_stride(p.widths->column_stride())
    {}

    State<Number, n> state(const std::ptrdiff_t i) const
    {
      return load_state<Number, n>(centre + i, stride);
    }

    StateSteps<Number, n> steps(const std::ptrdiff_t i) const
    {
      return load_steps<Number, n>(varying + i, d == 0 ? 1 : step, stride);
    }

    /// Along z the stencil's last layer is new, and a few layers may outgrow the nearer caches.
    void prefetch_last_layer(const std::ptrdiff_t i) const
    {
      if constexpr (d == 2)
        {
          const double *last = pinned(varying + i + 2 * step);
          TERCET_UNROLL
          for (int c = 0; c < n; ++c)
            __builtin_prefetch(last + c * stride);
        }
    }

    /// Knowing that the widths are even spares the products with 1, and changes no bit.
    template <bool are_even = false>
    auto weights(const std::ptrdiff_t i) const
    {
      return [i, this](const int column) {
        if (are_even && WidthTable::is_one_if_uniform(column))
          return Number(1.);
        const double *entry = entries + column * column_stride;
        return d == 0 ? load<Number>(entry + i) : Number(*entry);
      };
    }

    void
    put(const std::ptrdiff_t i, const State<Number, n> &below, const State<Number, n> &above) const
    {
      store_state(below, lower + i, stride);
      store_state(above, upper + i, stride);
    }

    /// An inadmissible face gives way to its cell's average.
    template <typename Equation>
    void put_admissible(const Equation &equation,
                        const std::ptrdiff_t i,
                        const StateRises<Number, n> &rises) const
    {
      const State<Number, n> q = state(i);
      const auto average = [&] { return q; };
      put(i,
          admissible_or(equation, rises.lower_face(q), average),
          admissible_or(equation, rises.upper_face(q), average));
    }

  private:
    const double *centre;
    const double *varying;
    double *lower;
    double *upper;
    const double *entries;
    std::ptrdiff_t step;
    std::ptrdiff_t stride;
    std::ptrdiff_t column_stride;
  };

  /// Writes unlimited faces for a stretch of a row, and then mends the packs that need a limiter.
  /// Two short loops run faster than one with a branch that is hard to foresee.
  template <typename Number, int d, typename Limiter, bool are_even, typename Equation>
  void run_face_pass(const Equation &equation, const FacePass &p)
  {
    constexpr int n = Equation::n_components;
    constexpr int stretch = 64;
    std::array<std::ptrdiff_t, stretch> doubtful{};
    const std::ptrdiff_t end = p.cells.end[0];
    const std::ptrdiff_t last = end - lanes<Number>;

    for_each_row(p.cells, [&](const Index &row) {
      const FaceSite<Number, d, n> site(p, row);
      for (std::ptrdiff_t next = p.cells.begin[0]; next < end;)
        {
          int count = 0;
          for (; next < end && count < stretch; next += lanes<Number>)
            {
              const std::ptrdiff_t i = std::min(next, last);
              site.prefetch_last_layer(i);
              const auto q = site.state(i);
              const auto steps = site.steps(i);
              const auto plain = unlimited_rises<Limiter>(steps, site.weights(i));
              site.put(i, plain.lower_face(q), plain.upper_face(q));
              const bool passes =
                all(needs_no_limiter<Limiter>(equation, q, steps, plain, p.range));
              doubtful[count] = i;
              count += passes ? 0 : 1;
            }
          for (int k = 0; k < count; ++k)
            {
              const std::ptrdiff_t i = doubtful[k];
              const auto steps = site.steps(i);
              const auto w = site.template weights<are_even>(i);
              auto rises = unlimited_rises<Limiter>(steps, w);
              limit_rises<Limiter>(equation, site.state(i), steps, d, w, p.range, rises);
              site.put_admissible(equation, i, rises);
            }
        }
    });
  }

  template <typename Number, int d, typename Equation>
  void run_decomposition(const Equation &equation, const FacePass &p, const WaveArrays &arrays)
  {
    constexpr int n = Equation::n_components;
    for_each_row(p.cells, [&](const Index &row) {
      const FaceSite<Number, d, n> site(p, row);
      for_each_pack<Number>(p.cells, [&](const std::ptrdiff_t i) {
        const auto q = site.state(i);
        const auto w = site.weights(i);
        const auto waves = to_waves(equation, q, site.steps(i), d);
        const auto sizes = capping_sizes(equation, q, waves, d);
        TERCET_UNROLL
        for (int c = 0; c < n; ++c)
          {
            const std::ptrdiff_t at =
              arrays.below.offset(row) + c * arrays.below.component_stride + i;
            store(waves[c][1], arrays.below.data + at);
            store(waves[c][2], arrays.above.data + at);
            store<Number>(sqrt(squared_reach(waves[c], sizes[c], w)) /
                            w(WidthTable::widest_squared),
                          arrays.alpha.data + at);
          }
      });
    });
  }

  template <typename Number, int d, typename Equation>
  void run_recomposition(const Equation &equation, const FacePass &p, const WaveArrays &arrays)
  {
    constexpr int n = Equation::n_components;
    for_each_row(p.cells, [&](const Index &row) {
      const FaceSite<Number, d, n> site(p, row);
      for_each_pack<Number>(p.cells, [&](const std::ptrdiff_t i) {
        const auto change = [&](const View &waves) {
          return from_waves(equation,
                            site.state(i),
                            load_state<Number, n>(waves(row) + i, waves.component_stride),
                            d);
        };
        site.put_admissible(equation, i, {change(arrays.fall), change(arrays.rise)});
      });
    });
  }
} // namespace tercet::internal
