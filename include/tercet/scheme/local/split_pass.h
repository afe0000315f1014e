#pragma once

#include <tercet/scheme/local/cell_faces.h>
#include <tercet/scheme/local/passes.h>

namespace tercet::internal
{
  /// The children of a pack of cells. Along each direction they get ± (upper face − lower face)/4,
  /// with the faces of the local H3Lc, and each pair of directions adds a central cross term. Then
  /// the family is drawn towards its parent until it makes no new extremum but a smooth one.
  template <typename Equation>
  class FamilyPack
  {
  public:
    FamilyPack(const Equation &equation, const SplitPass &pass)
      : equation(equation)
      , p(pass)
    {
      for (int lane = 0; lane < lanes<Pack>; ++lane)
        centres[lane] = p.coarse(p.parents[lane]);
      for (int lane = 1; lane < lanes<Pack>; ++lane)
        are_in_a_row = are_in_a_row && centres[lane] == centres[0] + lane;
      state = state_at(0);
      for (int lane = 0; lane < lanes<Pack> && p.deviations; ++lane)
        centres[lane] = p.deviations(p.parents[lane]);
      least = greatest = q = p.deviations ? state_at(0) : state;
      squared_reaches.fill(Pack(0.));
      squared_steps.fill(Pack(0.));
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        find_slopes(d);
      TERCET_UNROLL
      for (int pair = 0; pair < n_pairs; ++pair)
        find_cross_terms(pair);
    }

    void store_children() const
    {
      // Opposite children differ in the sign of their slopes, and share their cross terms.
      constexpr int n_opposites = 1 << (dim - 1);
      std::array<Vector, n_opposites> odd;
      std::array<Vector, n_opposites> even;
      Vector factors;
      TERCET_UNROLL
      for (int c = 0; c < n; ++c)
        {
          Pack above(0.);
          Pack below(0.);
          TERCET_UNROLL
          for (int child = 0; child < n_opposites; ++child)
            {
              odd[child][c] = slope_sum(child_offset(child), c);
              even[child][c] = cross_sum(child_offset(child), c);
              above = max(abs(odd[child][c]) + even[child][c], above);
              below = max(abs(odd[child][c]) - even[child][c], below);
            }
          factors[c] = factor_of(c, above, below);
        }

      // One factor for all variables keeps a contact a contact.
      if constexpr (shares_factor)
        {
          for (int c = 1; c < n; ++c)
            factors[0] = min(factors[0], factors[c]);
          factors.fill(Pack(factors[0]));
        }

      for (int child = 0; child < n_opposites; ++child)
        for (int c = 0; c < n; ++c)
          {
            store(q[c] + factors[c] * (even[child][c] + odd[child][c]),
                  &p.families({0, child, 0}, c));
            store(q[c] + factors[c] * (even[child][c] - odd[child][c]),
                  &p.families({0, 2 * n_opposites - 1 - child, 0}, c));
          }
    }

  private:
    static constexpr int dim = Equation::dimension;
    static constexpr int n = Equation::n_components;
    static constexpr int n_pairs = dim * (dim - 1) / 2;
    static constexpr bool shares_factor =
      has<member::change_to_waves, Equation> && has_sizes<Equation>;
    using Vector = State<Pack, n>;

    std::ptrdiff_t step(const int d) const
    {
      return d == 0 ? 1 : d == 1 ? p.coarse.y_stride : p.coarse.z_stride;
    }

    Vector state_at(const std::ptrdiff_t offset) const
    {
      if (are_in_a_row)
        return load_state<Pack, n>(centres[0] + offset, p.coarse.component_stride);
      Vector values;
      TERCET_UNROLL
      for (int c = 0; c < n; ++c)
        values[c] = gather<Pack>(
          [&](const int lane) { return centres[lane][offset + c * p.coarse.component_stride]; });
      return values;
    }

    /// Also takes the state into the range of the neighbours.
    Vector neighbour_at(const std::ptrdiff_t offset)
    {
      const Vector values = state_at(offset);
      TERCET_UNROLL
      for (int c = 0; c < n; ++c)
        {
          least[c] = min(values[c], least[c]);
          greatest[c] = max(values[c], greatest[c]);
        }
      return values;
    }

    void find_slopes(const int d)
    {
      const WidthTable &table = *p.widths[d];
      std::array<Pack, WidthTable::n_interpolation_columns> entries;
      for (int column = 0; column < WidthTable::n_interpolation_columns; ++column)
        entries[column] =
          table.is_uniform() ? Pack(*table.column(column)) : gather<Pack>([&](const int lane) {
            return table.column(column)[p.parents[lane][d]];
          });
      const auto w = [&](const int column) { return entries[column]; };
      across[d] = w(WidthTable::across);

      const Vector far_below = state_at(-2 * step(d));
      const Vector below = neighbour_at(-step(d));
      const Vector above = neighbour_at(step(d));
      const Vector far_above = state_at(2 * step(d));
      const Vector sizes = sizes_of(equation, state);
      StateSteps<Pack, n> steps;
      TERCET_UNROLL
      for (int c = 0; c < n; ++c)
        {
          steps[c] = {
            below[c] - far_below[c], q[c] - below[c], above[c] - q[c], far_above[c] - above[c]};
          squared_reaches[c] = max(squared_reach(steps[c], sizes[c], w), squared_reaches[c]);
          squared_steps[c] =
            max(steps[c][1] * steps[c][1] + steps[c][2] * steps[c][2], squared_steps[c]);
        }

      auto rises = unlimited_rises<LocalH3Lc>(steps, w);
      limit_rises<LocalH3Lc>(equation, state, steps, d, w, p.range, rises);
      TERCET_UNROLL
      for (int c = 0; c < n; ++c)
        slopes[d][c] = 0.25 * (rises.fall[c] + rises.rise[c]);
    }

    /// Pair d is that of the directions d and d + 1.
    void find_cross_terms(const int d)
    {
      const int e = (d + 1) % dim;
      const Vector both_above = neighbour_at(step(d) + step(e));
      const Vector both_below = neighbour_at(-step(d) - step(e));
      const Vector first_above = neighbour_at(step(d) - step(e));
      const Vector second_above = neighbour_at(step(e) - step(d));
      TERCET_UNROLL
      for (int c = 0; c < n; ++c)
        cross_terms[d][c] = ((1. / 16.) * (across[d] * across[e])) *
                            ((both_above[c] + both_below[c]) - (first_above[c] + second_above[c]));
    }

    Pack slope_sum(const Index &child, const int c) const
    {
      std::array<Pack, dim> terms;
      TERCET_UNROLL
      for (int d = 0; d < dim; ++d)
        terms[d] = child[d] == 1 ? slopes[d][c] : -slopes[d][c];
      return symmetric_sum(terms);
    }

    Pack cross_sum(const Index &child, const int c) const
    {
      if constexpr (dim == 1)
        return Pack(0.);
      else
        {
          std::array<Pack, n_pairs> terms;
          TERCET_UNROLL
          for (int d = 0; d < n_pairs; ++d)
            terms[d] = child[d] == child[(d + 1) % dim] ? cross_terms[d][c] : -cross_terms[d][c];
          return symmetric_sum(terms);
        }
    }

    /// For children that would go so far `above` and `below` their parent.
    Pack factor_of(const int c, const Pack &above, const Pack &below) const
    {
      Pack room_above = greatest[c] - q[c];
      Pack room_below = q[c] - least[c];
      if (all(above <= room_above && below <= room_below) && n > 1)
        return Pack(1.);

      // At a smooth extremum the slopes and cross terms reach less than α h²/4 in each direction.
      // A variable that is nearly flat must not flatten the others.
      constexpr double nearly_flat = 1e-5;
      Pack allowance = select(squared_steps[c] <= smooth_region * squared_reaches[c],
                              (0.25 * dim) * sqrt(squared_reaches[c]),
                              Pack(0.));
      if constexpr (shares_factor)
        allowance += nearly_flat * sqrt(sizes_of(equation, state)[c]);
      room_above += allowance;
      room_below += allowance;
      if constexpr (n == 1)
        {
          room_above = min(room_above, max(p.range.greatest - q[0], Pack(0.)));
          room_below = min(room_below, max(q[0] - p.range.least, Pack(0.)));
        }
      return min(fitting_factor(above, room_above), fitting_factor(below, room_below));
    }

    /// The parents, and what of them is split: all, or their deviations.
    Vector state;
    Vector q;
    Vector least;
    Vector greatest;

    /// The two sides of H3Lc's switch, each at its largest among the directions.
    Vector squared_steps;
    Vector squared_reaches;

    std::array<Pack, dim> across;
    std::array<Vector, dim> slopes;
    std::array<Vector, n_pairs> cross_terms;

    const Equation &equation;
    const SplitPass &p;
    std::array<const double *, lanes<Pack>> centres = {};
    bool are_in_a_row = true;
  };
} // namespace tercet::internal
