#include <tercet/base/sweep.h>
#include <tercet/scheme/interpolator.h>
#include <tercet/scheme/light_gas.h>

#include <functional>

namespace tercet::internal
{
  namespace
  {
    double outer_share(const Index &parent, const SplitExtras &extras)
    {
      return extras.radial_direction < 0
               ? 0.5
               : extras.share(moved(parent + parent, extras.radial_direction, 1));
    }
  } // namespace

  Interpolator::Interpolator(const Physics &physics)
    : physics(physics)
    , families(box_of({lanes<Pack>, 1 << physics.dimension(), 1}), physics.n_stored())
  {}

  void Interpolator::split(const ConstView coarse,
                           const std::vector<Box> &children,
                           const BlockWidths &widths,
                           const View fine,
                           const SplitExtras &extras)
  {
    if (!extras.deviations || !physics.info.is_fluid)
      return split_some(coarse, children, widths, fine, extras, [](const Index &) { return true; });

    // Around far lighter gas the state itself is split, as it is reconstructed.
    const auto sees_light_gas = [&](const Index &parent) {
      bool found = false;
      for_each_index(box_at(parent).grown(on_axes(physics.dimension(), 1)), [&](const Index &cell) {
        found = found || is_far_lighter(*coarse(cell), *coarse(cell) - *extras.deviations(cell));
      });
      return found;
    };
    split_some(coarse, children, widths, fine, extras, std::not_fn(sees_light_gas));
    SplitExtras plain = extras;
    plain.deviations = {};
    split_some(coarse, children, widths, fine, plain, sees_light_gas);
  }

  template <typename Choice>
  void Interpolator::split_some(const ConstView coarse,
                                const std::vector<Box> &children,
                                const BlockWidths &widths,
                                const View fine,
                                const SplitExtras &extras,
                                const Choice &is_chosen)
  {
    std::array<Index, lanes<Pack>> parents = {};
    std::array<const Box *, lanes<Pack>> wanted = {};
    int count = 0;
    const auto flush = [&] {
      std::fill(parents.begin() + count, parents.end(), parents[0]);
      split_pack(coarse, extras.deviations, parents.data(), widths, families.view());
      for (int lane = 0; lane < count; ++lane)
        {
          if (extras.radial_direction >= 0)
            tilt(parents[lane], lane, extras.deviations ? extras.deviations : coarse, extras);
          if (extras.deviations)
            add_background(coarse, parents[lane], *wanted[lane], lane, extras);
        }
      const bool admissible = physics.admissible(
        families.view(),
        box_of({extras.deviations ? count : lanes<Pack>, 1 << physics.dimension(), 1}));
      for (int lane = 0; lane < count; ++lane)
        {
          if (!admissible)
            make_admissible(coarse, parents[lane], lane);
          if (physics.info.n_tracers > 0)
            split_tracers(coarse,
                          parents[lane],
                          widths,
                          families.view().shifted({-lane, 0, 0}),
                          outer_share(parents[lane], extras));
          hand_out(lane, parents[lane], *wanted[lane], fine);
        }
      count = 0;
    };

    for (const Box &box : children)
      for_each_index(parents_of(box), [&](const Index &parent) {
        if (!is_chosen(parent))
          return;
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
    const int n = physics.n_stored();
    const Index first = parent + parent;
    for_each_index(intersection({first, first + Index{2, 2, 2}}, wanted), [&](const Index &child) {
      const Index offset = child - first;
      const double *from = result({lane, offset[0] + 2 * offset[1] + 4 * offset[2], 0});
      double *to = fine(child);
      for (int c = 0; c < n; ++c)
        to[c * fine.component_stride] = from[c * result.component_stride];
    });
  }

  /// The outer children are the larger, so this shifts a family until its mean is its parent again.
  void Interpolator::tilt(const Index &parent,
                          const int lane,
                          const ConstView parents,
                          const SplitExtras &extras)
  {
    const View result = families.view();
    const int n_children = 1 << physics.dimension();
    const double outer = outer_share(parent, extras);
    for (int c = 0; c < physics.n_components() - physics.info.n_tracers; ++c)
      {
        // The radius is the last axis, so the inner children come first.
        std::array<double, 2> rings = {};
        for (int child = 0; child < n_children; ++child)
          rings[2 * child / n_children] += result({lane, child, 0}, c) - parents(parent, c);
        const double excess = ((1. - outer) * rings[0] + outer * rings[1]) * 2. / n_children;
        for (int child = 0; child < n_children; ++child)
          result({lane, child, 0}, c) -= excess;
      }
  }

  /// A child that is not wanted has no background of its own, and takes its parent's.
  void Interpolator::add_background(const ConstView coarse,
                                    const Index &parent,
                                    const Box &wanted,
                                    const int lane,
                                    const SplitExtras &extras)
  {
    for (int child = 0; child < 1 << physics.dimension(); ++child)
      for (int c = 0; c < physics.n_components() - physics.info.n_tracers; ++c)
        {
          const Index cell = parent + parent + child_offset(child);
          families.view()({lane, child, 0}, c) +=
            wanted.contains(cell) ? extras.background(cell, c)
                                  : coarse(parent, c) - extras.deviations(parent, c);
        }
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
