#include <tercet/scheme/interpolator.h>
#include <tercet/scheme/sweep.h>

namespace tercet::internal
{
  Interpolator::Interpolator(const Physics &physics)
    : physics(physics)
    , families(box_of({lanes<Pack>, 1 << physics.dimension(), 1}), physics.n_components())
  {}

  void Interpolator::split(const ConstView coarse,
                           const std::vector<Box> &children,
                           const BlockWidths &widths,
                           const View fine)
  {
    std::array<Index, lanes<Pack>> parents = {};
    std::array<const Box *, lanes<Pack>> wanted = {};
    int count = 0;
    const auto flush = [&] {
      std::fill(parents.begin() + count, parents.end(), parents[0]);
      split_pack(coarse, parents.data(), widths, families.view());
      const bool admissible =
        physics.admissible(families.view(), box_of({lanes<Pack>, 1 << physics.dimension(), 1}));
      for (int lane = 0; lane < count; ++lane)
        {
          if (!admissible)
            make_admissible(coarse, parents[lane], lane);
          hand_out(lane, parents[lane], *wanted[lane], fine);
        }
      count = 0;
    };

    for (const Box &box : children)
      for_each_index(parents_of(box), [&](const Index &parent) {
        parents[count] = parent;
        wanted[count] = &box;
        if (++count == lanes<Pack>)
          flush();
      });
    if (count > 0)
      flush();
  }

  void
  Interpolator::hand_out(const int lane, const Index &parent, const Box &wanted, const View fine)
  {
    const ConstView result = families.view();
    const int n = physics.n_components();
    const Index first = parent + parent;
    for_each_index(intersection({first, first + Index{2, 2, 2}}, wanted), [&](const Index &child) {
      const Index offset = child - first;
      const double *from = result({lane, offset[0] + 2 * offset[1] + 4 * offset[2], 0});
      double *to = fine(child);
      for (int c = 0; c < n; ++c)
        to[c * fine.component_stride] = from[c * result.component_stride];
    });
  }

  void Interpolator::make_admissible(const ConstView coarse, const Index &parent, const int lane)
  {
    constexpr int most_halvings = 8;
    const View result = families.view();
    const Box family = {{lane, 0, 0}, {lane + 1, 1 << physics.dimension(), 1}};
    for (int halving = 0; halving <= most_halvings && !physics.admissible(result, family);
         ++halving)
      for_each_index(family, [&](const Index &child) {
        for (int c = 0; c < physics.n_components(); ++c)
          {
            const double mean = coarse(parent, c);
            result(child, c) =
              halving < most_halvings ? mean + 0.5 * (result(child, c) - mean) : mean;
          }
      });
  }
} // namespace tercet::internal
