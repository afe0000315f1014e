#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/local/limiters.h>
#include <tercet/scheme/local/passes.h>
#include <tercet/water/shallow_water.h>

namespace tercet::internal
{
  /// Splits the surface, the discharges and the bed by limited parabolas. Where the cells do not
  /// resolve the depth, the children are copies of their parent.
  template <int dim>
  class WaterFamilies
  {
  public:
    WaterFamilies(const double gravity, const SplitPass &pass)
      : gravity(gravity)
      , pass(pass)
    {
      for (int lane = 0; lane < lanes<Pack>; ++lane)
        parents[lane] = pass.coarse(pass.parents[lane]);
      for (int c = 0; c < n; ++c)
        own[c] = at({}, c);
    }

    void store_children() const
    {
      std::array<Children, n> changes;
      for (int c = 0; c < n; ++c)
        changes[c] = changes_of(c);

      Pack largest(0.);
      for (int child = 0; child < n_children; ++child)
        {
          changes[0][child] -= changes[bed][child];
          largest = max(abs(changes[0][child]), largest);
        }
      for_each_index(neighbourhood(dim), [&](const Index &offset) {
        largest = max(abs(at(offset, 0) - own[0]), largest);
      });

      const auto is_deep = own[0] > Pack(dry_depth) && is_comparable(largest, own[0]);
      for (int child = 0; child < n_children; ++child)
        for (int c = 0; c < n; ++c)
          store<Pack>(select(is_deep, own[c] + changes[c][child], own[c]),
                      &pass.families({0, child, 0}, c));
    }

  private:
    static constexpr int bed = dim + 1;
    static constexpr int n = dim + 2;
    static constexpr int n_children = 1 << dim;
    using Children = std::array<Pack, n_children>;

    Pack at(const Index &offset, const int c) const
    {
      const std::ptrdiff_t place =
        offset[0] + offset[1] * pass.coarse.y_stride + c * pass.coarse.component_stride;
      return gather<Pack>([&](const int lane) { return parents[lane][place]; });
    }

    /// From the parent to a neighbour. Component 0 is the surface.
    Pack change_to(const Index &offset, const int c) const
    {
      const Pack change = at(offset, c) - own[c];
      return c == 0 ? change + (at(offset, bed) - own[bed]) : change;
    }

    Pack weight(const int d, const int column) const
    {
      const double *entries = pass.widths[d]->column(column);
      return gather<Pack>([&](const int lane) { return entries[pass.parents[lane][d]]; });
    }

    Children changes_of(const int c) const
    {
      const Pack size = (own[0] * own[0]) * (c == 0 || c == bed ? Pack(1.) : gravity * own[0]);
      std::array<Pack, dim> slopes;
      std::array<std::array<Pack, 2>, dim> beside;
      for (int d = 0; d < dim; ++d)
        {
          const auto to = [&](const int k) { return change_to(moved({}, d, k), c); };
          beside[d] = {to(-1), to(1)};
          const Rises<Pack> rises = LocalH3Lc::limited(
            Steps<Pack>{beside[d][0] - to(-2), -beside[d][0], beside[d][1], to(2) - beside[d][1]},
            size,
            [&](const int column) { return weight(d, column); });
          slopes[d] = 0.25 * (rises.fall + rises.rise);
        }
      if constexpr (dim == 1)
        return {-slopes[0], slopes[0]};
      else
        {
          // The mixed derivative is the least of those towards the four corners.
          const auto towards = [&](const int i, const int j) {
            const Pack mixed =
              change_to({2 * i - 1, 2 * j - 1, 0}, c) - (beside[0][i] + beside[1][j]);
            return ((i == j ? 1. : -1.) / 16.) *
                   (mixed * (weight(0, WidthTable::slope + i) * weight(1, WidthTable::slope + j)));
          };
          const Pack cross =
            minmod(minmod(towards(0, 0), towards(1, 1)), minmod(towards(0, 1), towards(1, 0)));
          return {cross - (slopes[0] + slopes[1]),
                  (slopes[0] - slopes[1]) - cross,
                  (slopes[1] - slopes[0]) - cross,
                  cross + (slopes[0] + slopes[1])};
        }
    }

    double gravity;
    const SplitPass &pass;
    std::array<const double *, lanes<Pack>> parents{};
    State<Pack, n> own;
  };
} // namespace tercet::internal
