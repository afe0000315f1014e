#pragma once

#include <tercet/base/box.h>
#include <tercet/base/functions.h>
#include <tercet/base/symmetric_sum.h>
#include <tercet/numerics/vectors.h>

#include <vector>

namespace tercet::internal
{
  /// The offsets to a cell's 8 or 26 neighbours. Those across the faces come first, in the order of
  /// the sides, and entry k ^ 1 is opposite to entry k.
  inline const std::vector<Index> &stencil_offsets(const int dimension)
  {
    const auto with_opposites = [](const std::vector<Index> &half) {
      std::vector<Index> all;
      for (const Index &offset : half)
        all.insert(all.end(), {Index{} - offset, offset});
      return all;
    };
    static const std::vector<Index> flat =
      with_opposites({{1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {1, -1, 0}});
    // clang-format off
    static const std::vector<Index> deep = with_opposites({
      {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
      {1, 1, 0}, {1, -1, 0}, {1, 0, 1}, {1, 0, -1}, {0, 1, 1}, {0, 1, -1},
      {1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {-1, 1, 1}});
    // clang-format on
    return dimension == 2 ? flat : deep;
  }

  /// Numbers the offsets from -1 to 1 along three axes from 0 to 26.
  inline int offset_number(const Index &offset)
  {
    return 13 + offset[0] + 3 * offset[1] + 9 * offset[2];
  }

  /// Adds `term(side)` over a cell's 4 or 6 sides, with the same bits for every mirror image.
  template <typename Term>
  auto side_sum(const int count, const Term &term)
  {
    const auto flat = (term(0) + term(1)) + (term(2) + term(3));
    return count == 4 ? flat : flat + (term(4) + term(5));
  }

  /// Adds `term(k)` over the first `count` offsets, which are those across faces or all of them.
  /// Every mirror image of the stencil has the same partial sums, and so the same bits.
  template <typename Term>
  auto stencil_sum(const int count, const Term &term)
  {
    const auto two = [&](const int k) { return term(k) + term(k + 1); };
    const auto four = [&](const int k) { return two(k) + two(k + 2); };
    if (count <= 6)
      return side_sum(count, term);
    if (count == 8)
      return four(0) + four(4);
    return (four(0) + two(4)) + ((four(6) + four(10)) + four(14)) + (four(18) + four(22));
  }

} // namespace tercet::internal
